"""Who a route may let in, and the routes that there are."""

ANYONE = {"admin", "engineer", "inspector", "viewer", "stranger"}
MEMBERS = ANYONE - {"stranger"}
WRITERS = MEMBERS - {"viewer"}
PUBLIC = None


def api_routes(app):
    return {
        f"{method} {rule.rule.removeprefix('/api/v1').replace('/projects/<code>', 'P')}"
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith("/api/v1")
    }
