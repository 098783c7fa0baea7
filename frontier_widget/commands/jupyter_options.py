"""The options of `lab` that are JupyterLab's, not ours."""

from collections.abc import Collection

# JupyterLab's options that take no value. Any other takes the next word, unless it has an =.
SWITCHES = frozenset({
    "-y", "--y", "--allow-root", "--autoreload", "--collaborative", "--core-mode", "--custom-css",
    "--debug", "--dev-mode", "--expose-app-in-browser", "--extensions-in-dev-mode",
    "--generate-config", "--help-all", "--no-browser", "--no-script", "--script", "--show-config",
    "--show-config-json", "--skip-dev-build", "--splice-source", "--watch",
})  # fmt: skip


def split_off(words: list[str], ours: Collection[str]) -> tuple[list[str], list[str]]:
    """Our words and JupyterLab's, so that the value of one of its options is not taken for DATA."""
    kept: list[str] = []
    passed: list[str] = []
    awaits_value = False
    for position, word in enumerate(words):
        if word == "--":
            return kept + words[position:], passed
        is_option = word.startswith("-")
        is_theirs = word.partition("=")[0] not in ours if is_option else awaits_value
        (passed if is_theirs else kept).append(word)
        awaits_value = is_option and is_theirs and "=" not in word and word not in SWITCHES
    return kept, passed


def sets(options: list[str], trait: str) -> bool:
    """Whether one of the options sets this trait, as --LabApp.default_url does."""
    return any(option.partition("=")[0].endswith(f".{trait}") for option in options)
