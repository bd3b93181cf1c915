def watch_policy(browser):
    """Collects what the content security policy blocks in any page, also as `browser.violations`."""
    violations = browser.violations = []
    new_context, new_page = browser.new_context, browser.new_page

    def note(message):
        if "Content Security Policy" in message.text:
            violations.append(message.text)

    def watched(opened):
        opened.on("console", note)
        return opened

    browser.new_context = lambda **options: watched(new_context(**options))
    browser.new_page = lambda **options: watched(new_page(**options))
    return violations
