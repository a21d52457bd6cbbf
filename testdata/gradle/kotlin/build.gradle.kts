val sdk by extra(36)
extra["stores"] = listOf("play", "direct")
