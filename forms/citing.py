from bilingual.text import Text


def cite(clause: str) -> Text:
    return Text(
        clause.replace("Table ", "表").replace("Appendix ", "附录").replace("Double-tube draft", "双管桩草案"), clause
    )
