"""Rehearses docs/run/deploy.md on moto, which makes the stack's tables and bucket but runs no function."""

import io
import json
import logging
import os
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

import boto3
from moto.server import ThreadedMotoServer
from test_template import ROOT, Stack, translate

COMMAND = Path(os.environ["CIVICLINE_BINARIES"]) / "civicline"
HOMES = ROOT / "cli/demo/properties.json"
PHOTO = b"\xff\xd8 a photo"


def starts_no_function(_name, resource):
    """moto would try to run one in Docker."""
    return resource["Type"] != "AWS::Lambda::EventSourceMapping"


def is_storage(_name, resource):
    return resource["Type"] in ("AWS::DynamoDB::Table", "AWS::S3::Bucket")


class OnMoto(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
        server.start()
        cls.addClassCleanup(server.stop)
        cls.url = "http://{}:{}".format(*server.get_host_and_port())
        cls.session = boto3.Session("moto", "moto", region_name="us-east-1")
        cls.stacks, cls.tables, cls.s3 = (
            cls.session.client(name, endpoint_url=cls.url) for name in ("cloudformation", "dynamodb", "s3")
        )
        cls.template = translate()
        code = io.BytesIO()
        with zipfile.ZipFile(code, "w") as archive:
            archive.writestr("bootstrap", "")
        cls.s3.create_bucket(Bucket="bucket")
        cls.s3.put_object(Bucket="bucket", Key="code.zip", Body=code.getvalue())

    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())

    def environment(self):
        return {
            "HOME": self.folder,
            "AWS_ENDPOINT_URL": self.url,
            "AWS_REGION": "us-east-1",
            "AWS_ACCESS_KEY_ID": "moto",
            "AWS_SECRET_ACCESS_KEY": "moto",
            "AWS_EC2_METADATA_DISABLED": "true",
        }

    def run_command(self, *arguments, succeeds=True):
        done = subprocess.run([COMMAND, *arguments], cwd=self.folder, env=self.environment(), capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode == 0, succeeds, done.stdout + done.stderr)
        return done.stdout if succeeds else done.stdout + done.stderr

    def deploy(self, action, name, parameters, keeps=starts_no_function):
        stack = Stack(self.template, parameters)
        resources = {key: part for key, part in stack.resources.items() if keeps(key, part)}
        body = {
            "Parameters": self.template["Parameters"],
            "Resources": {key: {k: v for k, v in part.items() if k != "Condition"} for key, part in resources.items()},
            "Outputs": {"PhotoBucket": stack.outputs["PhotoBucket"]},
        }
        given = [{"ParameterKey": key, "ParameterValue": str(value)} for key, value in stack.parameters.items()]
        action(StackName=name, TemplateBody=json.dumps(body), Parameters=given, Capabilities=["CAPABILITY_IAM"])
        return self.stacks.describe_stacks(StackName=name)["Stacks"][0]["Outputs"][0]["OutputValue"]


class Rehearsal(OnMoto):
    def test_a_stack_is_set_up_backed_up_and_restored_into_another(self):
        parameters = {"EnableLocate": "false", "AlarmEmail": "ops@example.org"}
        old, new = (self.deploy(self.stacks.create_stack, name, parameters) for name in ("city", "city2"))
        city, city2 = ("--stack", "city"), ("--stack", "city2")
        self.assertIn("no Civicline stack named town", self.run_command("keys", "list", "--stack", "town", succeeds=False))
        self.assertIn("EnableLocate=true", self.run_command("settings", "locate", *city, succeeds=False))

        self.run_command("keys", "create", "--service", "issues", "--role", "staff", "--name", "Streets desk", *city)
        (Path(self.folder) / "settings.json").write_text('{"name": "City of Alderbrook"}')
        self.run_command("settings", "issues", "settings.json", *city)
        self.run_command("import", "services", ROOT / "cli/demo/services.json", *city)
        self.run_command("import", "properties", HOMES, *city)
        self.s3.put_object(Bucket=old, Key="a.jpg", Body=PHOTO)

        self.assertIn("and 1 photos", self.run_command("backup", "city.backup", *city))
        self.run_command("restore", "city.backup", *city2)
        for reading in (("keys", "list"), ("settings", "issues"), ("export", "services"), ("export", "properties")):
            self.assertEqual(self.run_command(*reading, *city2), self.run_command(*reading, *city))
        self.assertIn("Tallow Yard", self.run_command("export", "properties", *city2))
        self.assertEqual(self.s3.get_object(Bucket=new, Key="a.jpg")["Body"].read(), PHOTO)

        self.finish_what_moto_skips("city2", new)
        report = self.run_command("doctor", *city2, succeeds=False).splitlines()
        self.assertEqual([line.split(":")[0] for line in report if line.startswith("FAIL")], ["FAIL  sweeper"])

    def finish_what_moto_skips(self, name, bucket):
        """Its CloudFormation ignores these properties, so they are set from the template."""
        resources = self.template["Resources"]
        self.s3.put_bucket_versioning(Bucket=bucket, VersioningConfiguration=resources["Photos"]["Properties"]["VersioningConfiguration"])
        for table in (it["Properties"] for it in resources.values() if it["Type"] == "AWS::DynamoDB::Table"):
            table_name = table["TableName"]["Fn::Sub"].replace("${AWS::StackName}", name)
            for key, update in (
                ("TimeToLiveSpecification", self.tables.update_time_to_live),
                ("PointInTimeRecoverySpecification", self.tables.update_continuous_backups),
            ):
                if key in table:
                    update(TableName=table_name, **{key: table[key]})

    def copy_table(self, source, name):
        self.tables.restore_table_to_point_in_time(SourceTableName=source, TargetTableName=name, UseLatestRestorableTime=True)

    def test_a_table_that_is_restored_to_a_point_in_time_is_copied_into_a_new_stack(self):
        for name in ("homes", "homes2"):
            self.deploy(self.stacks.create_stack, name, {}, is_storage)
        self.run_command("keys", "create", "--service", "repairs", "--role", "staff", "--name", "Desk", "--stack", "homes")
        self.run_command("import", "properties", HOMES, "--stack", "homes")
        for table in ("repairs", "keys"):
            self.copy_table(f"homes-{table}", f"restored-{table}")
            self.run_command("restore", "--from-table", f"restored-{table}", "--stack", "homes2")
        for reading in (("keys", "list"), ("export", "properties")):
            self.assertEqual(*(self.run_command(*reading, "--stack", name) for name in ("homes", "homes2")))

    def test_a_stack_that_left_a_table_behind_is_upgraded_with_its_data(self):
        off, old = {"EnableRepairs": "false"}, ("--stack", "old")
        self.deploy(self.stacks.create_stack, "donor", {}, is_storage)
        self.run_command("import", "properties", HOMES, "--stack", "donor")
        homes = self.run_command("export", "properties", "--stack", "donor")
        # As an earlier release left it: the table has its name, and is not in the stack.
        self.deploy(self.stacks.create_stack, "old", off, lambda name, it: is_storage(name, it) and name != "RepairsTable")
        self.copy_table("donor-repairs", "old-repairs")

        self.run_command("backup", "old.backup", *old)
        self.run_command("restore", "old.backup", "--data", "check")
        self.assertEqual(self.run_command("export", "properties", "--data", "check"), homes)
        self.tables.delete_table(TableName="old-repairs")
        self.deploy(self.stacks.update_stack, "old", off, is_storage)
        self.run_command("restore", "old.backup", "--service", "repairs", *old)
        for parameters in ({}, off, {}):
            self.deploy(self.stacks.update_stack, "old", parameters, is_storage)
            self.assertEqual(self.run_command("export", "properties", *old), homes)
