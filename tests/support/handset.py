"""An adjuster's phone: a Chromium whose profile outlives it, and the taps that every test makes."""

from playwright.sync_api import expect

from tests.support.records import PASSWORD

SCREEN = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
INSPECTION, APPRAISAL = "immediate", "final"


class Handset:
    def __init__(self, chromium, executable, profile, address):
        self.errors, self.has_signal = [], True
        # By path, the status and the JSON that are answered in place of the product's.
        self.mocked = {}
        self.launch = lambda **options: chromium.launch_persistent_context(
            profile, executable_path=executable, base_url=address, locale="es-ES", **SCREEN, **options
        )
        self.start()

    def start(self, **options):
        self.context = self.launch(timezone_id="Europe/Madrid", **options)
        self.context.set_default_timeout(60_000)
        self.context.on("weberror", lambda error: self.errors.append(error.error.stack))
        self.context.on("console", self._note)
        self.context.on("dialog", lambda dialog: dialog.accept())
        self.page = self.context.pages[0]

    def _note(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def restart_offline(self):
        self.context.close()
        self.has_signal = False
        self.start(offline=True)

    def signal(self, has_signal):
        self.has_signal = has_signal
        self.context.set_offline(not has_signal)

    def sign_in(self, user):
        self.page.goto("/admin/login/")
        self.page.fill("[name=username]", user.username)
        self.page.fill("[name=password]", PASSWORD)
        self.page.click("[type=submit]")
        self.page.wait_for_url(lambda address: "login" not in address)

    def tap(self, name):
        self.page.locator(".btn, .part, summary").filter(has_text=name, visible=True).first.tap()

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, timeout=60_000, use_inner_text=True)

    def prepare(self, visits):
        self.page.wait_for_selector("[data-saved]:not(:empty)")
        self.tap("Preparar mi día")
        self.sees("#prepared", f"sin conexión: {visits} de")

    def open(self, claim, kind, screen="parcels.1"):
        self.page.goto(f"/field/claims/{claim.pk}/{kind}/#{screen}")
        self.page.wait_for_selector("main > section:not([hidden])")

    def field(self, name):
        return self.page.locator(f"#part [name='{name}']")

    def type(self, values):
        for name, value in values.items():
            if name.endswith(("method", "crop_state")):
                self.field(name).select_option(value)
            else:
                self.field(name).fill(value)

    def review(self):
        self.tap("Hecho")
        self.tap("Revisar y firmar")

    def sign(self):
        self.page.get_by_label("Conforme", exact=True).check()
        self.tap("Firmar con el nombre escrito")
        self.tap("Cerrar el acta")
        self.page.wait_for_selector("#closed")

    def file(self, claim, kind, values):
        self.open(claim, kind)
        self.type(values)
        self.review()
        self.sign()
