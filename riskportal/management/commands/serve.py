import re
import signal
import socket
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import connection

from assessments.errors import Refused
from assessments.reports import pdf, signing
from assessments.services import demo
from assessments.services import people as accounts
from assessments.storage import database
from riskportal.operations import embedded, web_server


def _and_database() -> str:
    """Without connecting, since the portal starts even while its database is down."""
    return f" and “{connection.settings_dict['NAME']}” on PostgreSQL" if connection.vendor == "postgresql" else ""


class Command(BaseCommand):
    help = "Run the portal."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the worked examples and demo accounts")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--threads", type=int, default=4, help="requests handled at once")
        parser.add_argument("--no-migrate", action="store_true", help="when another process migrates the database")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        try:
            database.require_unmoved()
        except Refused as refusal:
            raise CommandError(str(refusal), returncode=2) from None
        local = host in ("localhost", "::1") or bool(re.fullmatch(r"127(\.\d+){3}", host))
        if options["demo"] and not local:
            raise CommandError("The demo is served on loopback only: leave out --host.", returncode=2)
        listener = self._listen(host, port)
        pdf.require_pango()
        signing.signer()
        settings.PUBLIC_URL = settings.PUBLIC_URL or f"http://127.0.0.1:{listener.getsockname()[1]}"
        if not options["no_migrate"]:
            call_command("migrate", verbosity=0)
        lines = [f"riskportal is at {settings.PUBLIC_URL}/", f"Its data is in {settings.DATA_DIR}{_and_database()}", ""]
        if options["demo"]:
            try:
                lines += [f"  {email:<30}{password}" for email, password in demo.load().items()]
            except Refused as refusal:
                raise CommandError(str(refusal), returncode=2) from None
        elif not options["no_migrate"] and (link := accounts.first_administrator_link()):
            # Beyond loopback this output is usually a log, where the link does not belong.
            lines.append(f"Create the first administrator: {link if local else 'run riskportal first_administrator'}")
        if not settings.REDIS_URL:
            embedded.start()
        server = web_server.create(listener, options["threads"])
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # waitress then lets requests in hand finish
        print("\n".join(lines), flush=True)
        server.run()

    @staticmethod
    def _listen(host: str, port: int) -> socket.socket:
        try:
            return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except (OSError, OverflowError) as error:
            raise CommandError(
                f"Cannot listen on {host} port {port} ({error}). Try another --port.", returncode=2
            ) from None
