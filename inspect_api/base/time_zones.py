DEFAULT_ZONE = "Asia/Shanghai"  # of a new project, and of files that are judged with no project
