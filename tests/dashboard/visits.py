"""A browser tab on the dashboard, and everything that went wrong in it."""

import re
from urllib.parse import urlsplit

ADMIN_KEY = "an-admin-key-for-the-dashboard"
# Unlike localhost, this is not a secure context, so the browser offers the page less.
OTHER_HOST = "dashboard.test"
MARKUP = "<img src=x onerror=alert(1)>"

_MOST_TABS = 300
_REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (event) => {
  console.error(`violation of ${event.violatedDirective} by ${event.blockedURI}`);
});
"""


class Visit:
    def __init__(self, page, url):
        self.page, self.url, self.requests = page, url, []
        self._faults, self._allowed = [], []
        page.add_init_script(_REPORT_VIOLATIONS)
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self._faults.append(f"uncaught: {error.stack}"))
        page.on("dialog", self._on_dialog)
        page.on("request", self._on_request)

    def open(self, portfolio_id=None, bounds=False):
        """Unless `bounds`, their request is left hanging, which nothing else may wait for."""
        if not bounds:
            self.page.route("**/bounds", lambda route: None)
        self.page.goto(f"{self.url}/#/{portfolio_id}" if portfolio_id else self.url)

    def enter_key(self, key):
        self.page.get_by_label("Key").fill(key)
        self.page.keyboard.press("Enter")

    def card(self, title):
        return self.page.get_by_role("region", name=title)

    def campaign(self, name):
        header = self.page.get_by_role("rowheader", name=name)
        return self.card("Campaigns").get_by_role("row").filter(has=header)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True).and_(self.page.locator("[name]"))

    def tab_to(self, target):
        """Reach it as somebody without a mouse would."""
        target.wait_for(state="attached")
        for _ in range(_MOST_TABS):
            if target.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"the Tab key never reaches {target}")

    def allow(self, pattern):
        self._allowed.append(re.compile(pattern))

    @property
    def faults(self):
        return [each for each in self._faults if not any(p.search(each) for p in self._allowed)]

    def _on_console(self, message):
        if message.type == "error":
            self._faults.append(f"{message.text} at {message.location['url']}")

    def _on_dialog(self, dialog):
        self._faults.append(f"a script opened a dialog: {dialog.message}")
        dialog.dismiss()

    def _on_request(self, request):
        self.requests.append(request)
        if not request.url.startswith("data:") and _host(request.url) != _host(self.url):
            self._faults.append(f"a request left the service: {request.url}")


def _host(url):
    return urlsplit(url).netloc
