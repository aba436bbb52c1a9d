"""Has the real Lambda binaries send an email and a text through moto, and reads them back."""

import email.policy
import json
import os
import platform
import socket
import subprocess
import time
import urllib.request
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlencode

import samcli
from moto.core import DEFAULT_ACCOUNT_ID
from moto.ses.models import ses_backends
from moto.sns.models import sns_backends
from test_rehearsal import COMMAND, OnMoto, is_storage
from test_template import ROOT

EMULATOR = Path(samcli.__file__).parent / f"local/rapid/aws-lambda-rie-{platform.machine().replace('aarch64', 'arm64')}"
ORGANISATION = 'Ville d\'Érable, "Nord"'


class Notices(OnMoto):
    def invoke(self, function, event):
        with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as two:
            address, api = ("{}:{}".format(*server.getsockname()) for server in (one, two))
        variables = self.environment() | {
            "TABLE_PREFIX": "post",
            "API_URL": "https://city.example",
            "ORGANISATION_NAME": ORGANISATION,
            "EMAIL_SENDER": "news@city.example",
            "TEXT_SENDER": "+14085550100",
            "TEXT_COUNTRY_CODE": "1",
            "PHOTO_FOLDER": self.folder,
        }
        os.chmod(EMULATOR, 0o755)
        flags = ["--runtime-interface-emulator-address", address, "--runtime-api-address", api]
        with subprocess.Popen([EMULATOR, *flags, COMMAND.with_name(function)], env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as emulator:
            try:
                for _ in range(300):
                    try:
                        url = f"http://{address}/2015-03-31/functions/function/invocations"
                        return json.load(urllib.request.urlopen(url, json.dumps(event).encode()))
                    except urllib.error.URLError:
                        time.sleep(0.1)
                self.fail("the emulator did not start")
            finally:
                emulator.terminate()

    def test_an_email_and_a_text_arrive_as_they_were_worded(self):
        self.deploy(self.stacks.create_stack, "post", {}, is_storage)
        self.session.client("sesv2", endpoint_url=self.url).create_email_identity(EmailIdentity="city.example")
        stack = ("--stack", "post")
        key = self.run_command("keys", "create", "--service", "issues", "--role", "client", "--name", "App", *stack).strip()
        self.run_command("import", "services", ROOT / "cli/demo/services.json", *stack)
        # A zone in which it is midday, since texts wait for daytime.
        (Path(self.folder) / "zone.json").write_text(json.dumps({"timeZone": f"Etc/GMT{datetime.now(UTC).hour - 12:+}"}))
        self.run_command("settings", "issues", "zone.json", *stack)

        event = json.loads((ROOT / "events/issue-create.accepted.json").read_text())
        event["rawPath"] = "/open311/v2/requests.json"
        event["requestContext"]["http"]["method"] = "POST"
        report = {"api_key": key, "service_code": "pothole", "address_string": "<i>Rue</i> Crémazie", "locale": "fr"}
        for wish in ({"notify": "email", "email": "Ola@example.org"}, {"notify": "text", "phone": "(408) 555-0177"}):
            reply = self.invoke("issue-create", event | {"body": urlencode(report | wish), "isBase64Encoded": False})
            self.assertEqual(reply["statusCode"], 201, reply)
        self.assertIn("due", self.invoke("sweeper", {}))

        [sent] = ses_backends[DEFAULT_ACCOUNT_ID]["us-east-1"].sent_messages
        mail = email.message_from_string(sent.raw_data, policy=email.policy.default)
        [sender] = mail["From"].addresses
        self.assertEqual((sender.display_name, sender.addr_spec), (ORGANISATION, "news@city.example"))
        self.assertEqual(set(sent.destinations), {"ola@example.org"})
        self.assertRegex(mail["Subject"], r"^Nous avons reçu votre signalement \d+$")
        self.assertRegex(mail["List-Unsubscribe"].strip(), r"^<https://city.example/notices/issues/[\w-]{36}>$")
        self.assertEqual(mail["List-Unsubscribe-Post"], "List-Unsubscribe=One-Click")
        self.assertIn("<i>Rue</i> Crémazie", mail.get_body(["plain"]).get_content())
        self.assertRegex(mail.get_body(["html"]).get_content(), "&#60;i&#62;Rue.* Crémazie")

        [(number, text)] = sns_backends[DEFAULT_ACCOUNT_ID]["us-east-1"].sms_messages.values()
        self.assertEqual(number, "+14085550177")
        self.assertIn(f"{ORGANISATION}: Nous avons recu votre signalement", text)
