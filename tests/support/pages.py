"""Reading pages and sending their forms as a browser without JavaScript would, in process or over HTTP."""

import urllib.error
import urllib.request
from urllib.parse import urlencode, urljoin, urlsplit

from lxml import html


class Page:
    def __init__(self, user, url, status, content):
        self.user, self.url, self.status, self.content = user, url, status, content

    @property
    def tree(self):
        return html.fromstring(self.content.decode())

    @property
    def text(self):
        return " ".join(self.tree.text_content().split())

    @property
    def errors(self):
        return [item.text_content().strip() for item in self.tree.xpath('//*[@class="error-summary"]//li')]

    def form(self, button=""):
        """The values of the form that holds a button, with that button's own, and where they go."""
        buttons = self.tree.xpath(
            "//main//form//button[not(@aria-hidden)][starts-with(normalize-space(), $words)]", words=button
        )
        pressed = buttons[0] if button else next(each for each in buttons if "primary" in each.get("class", ""))
        form = next(pressed.iterancestors("form"))
        values, of_other_forms = {}, set(form.xpath(".//*[@form]/@name"))
        for name, value in form.form_values():
            if name not in of_other_forms:
                values.setdefault(name, []).append(value.removeprefix("\n"))
        if pressed.get("name"):
            values[pressed.get("name")] = [pressed.get("value", "")]
        action = pressed.get("formaction") or form.get("action") or self.url
        return values, urljoin(self.url, action).partition("#")[0], {field.name for field in form.inputs}

    def value(self, name):
        return self.tree.xpath("//*[@name=$name]", name=name)[0].value

    def submit(self, answers=None, button=""):
        """None unticks a box. A name that the form does not have is a mistake in the test."""
        values, action, names = self.form(button)
        assert not (answers or {}).keys() - names, f"{self.url} does not ask {answers.keys() - names}"
        return self.user.post(
            action, {name: value for name, value in (values | (answers or {})).items() if value is not None}
        )

    def save(self, answers=None, button=""):
        page = self.submit(answers, button)
        assert page.status == 200 and not page.errors, (self.url, page.status, page.errors)
        return page

    def follow(self, words):
        return self.user.get(
            urljoin(self.url, self.tree.xpath("//a[contains(normalize-space(), $words)]/@href", words=words)[0])
        )


class InProcess:
    def __init__(self, account=None):
        from django.test import Client

        self.client, self.account = Client(), account
        if account:
            self.client.force_login(account, "django.contrib.auth.backends.ModelBackend")

    def _page(self, url, response):
        url = urljoin(url, response.redirect_chain[-1][0]) if response.redirect_chain else url
        return Page(self, url, response.status_code, response.getvalue())

    def get(self, url):
        return self._page(url, self.client.get(url.partition("#")[0], follow=True))

    def post(self, url, values=None, **headers):
        return self._page(url, self.client.post(url, values or {}, follow=True, headers=headers))


class OverHttp:
    def __init__(self, server, email=None, password=None):
        self.base, self.cookies = server.url, urllib.request.HTTPCookieProcessor()
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), self.cookies)
        if email:
            self.get("/sign-in/").save({"username": email, "password": password})

    def _open(self, url, data=None, headers=None):
        request = urllib.request.Request(
            self.base + urlsplit(url)._replace(scheme="", netloc="").geturl(), data, headers or {}
        )
        try:
            response = self.opener.open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return Page(self, response.url, response.status, response.read())

    def get(self, url):
        return self._open(url)

    def post(self, url, values=None, **headers):
        return self._open(url, urlencode(values or {}, doseq=True).encode(), headers)
