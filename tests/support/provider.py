"""A mock OpenID Connect provider on a loopback port. It signs in whoever `claims` describes, without asking."""

import base64
import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT, SECRET = "portal", "a-client-secret"


def new_key():
    return rsa.generate_private_key(65537, 2048)


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.key = f"http://127.0.0.1:{self.server_port}", new_key()
        self.claims, self.token_claims, self.signing_key = {}, {}, self.key
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def authorise(self, url):
        """Where the browser is sent back to."""
        self.asked = dict(parse_qsl(urlsplit(url).query))
        return f"{self.asked['redirect_uri']}?{urlencode({'code': 'granted', 'state': self.asked['state']})}"

    def id_token(self):
        now = int(time.time())
        claims = {"iss": self.url, "aud": CLIENT, "sub": "1", "iat": now, "exp": now + 60, "nonce": self.asked["nonce"]}
        return jwt.encode(claims | self.token_claims, self.signing_key, "RS256", {"kid": "1"})


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json"} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        provider, path = self.server, urlsplit(self.path).path
        if path == "/authorization_endpoint":
            return self.answer({}, 302, Location=provider.authorise(self.path))
        names = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
        key = jwt.algorithms.RSAAlgorithm.to_jwk(provider.key.public_key(), as_dict=True)
        pages = {
            "/.well-known/openid-configuration": {"issuer": provider.url} | {n: f"{provider.url}/{n}" for n in names},
            "/jwks_uri": {"keys": [key | {"kid": "1", "alg": "RS256"}]},
            "/userinfo_endpoint": {"sub": "1"} | provider.claims,
        }
        return self.answer(pages.get(path), 200 if path in pages else 404)

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        challenge = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest()).rstrip(b"=")
        ours = self.headers["Authorization"] == f"Basic {base64.b64encode(f'{CLIENT}:{SECRET}'.encode()).decode()}"
        if not ours or challenge.decode() != self.server.asked["code_challenge"]:
            return self.answer({"error": "invalid_grant"}, 400)
        return self.answer({"access_token": "access", "id_token": self.server.id_token()})
