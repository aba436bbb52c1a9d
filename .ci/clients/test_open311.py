"""Two Open311 clients from PyPI, against the demo server."""

import os
import unittest

from civicbot import Endpoint, HttpError, HttpTransport, Open311Client
from civicbot.http import RateLimiter
from georeport import GeoReport

ROOT = os.environ["CIVICLINE_URL"] + "/open311/v2"


class GeoReportTest(unittest.TestCase):
    def test_reads_json_and_xml(self):
        for output_format in ("json", "xml"):
            with self.subTest(output_format):
                client = GeoReport(ROOT, jurisdiction="example.org", output_format=output_format)
                self.assertIn("Pothole", [s["service_name"] for s in client.get_service_list()])
                definition = client.get_service_definition("pothole")
                self.assertIn("Smaller than a plate", str(definition["attributes"]))
                requests = client.get_service_requests(service_code="street-light,graffiti")
                self.assertEqual({r["service_code"] for r in requests}, {"street-light", "graffiti"})
                self.assertLessEqual({"1002", "1003"}, {r["service_request_id"] for r in requests})
                self.assertIn("café", client.get_service_request("1003")["description"])


class CivicbotTest(unittest.TestCase):
    def setUp(self):
        endpoint = Endpoint(id="demo", name="Demo", base_url=ROOT, write=True)
        self.client = Open311Client(endpoint, HttpTransport(rate_limiter=RateLimiter(0)))

    def test_files_a_request_and_finds_it(self):
        sent = self.client.create_request(
            "pothole",
            dry_run=False,
            confirm="SEND",
            api_key="demo-issues-client",
            validate_remote=True,
            lat=37.4,
            lng=-121.9,
            description="Filed by a robot",
            attributes={"size": "large", "affects": ["cars", "bikes"]},
        )
        request_id = sent.response[0]["service_request_id"]
        self.assertEqual(self.client.get_request(request_id)["description"], "Filed by a robot")
        newest = self.client.list_requests(service_code="pothole", status="open", page_size=1)
        self.assertEqual([r["service_request_id"] for r in newest], [request_id])

    def test_has_no_tokens(self):
        with self.assertRaises(HttpError) as caught:
            self.client.get_token("1")
        self.assertEqual(caught.exception.status, 404)
