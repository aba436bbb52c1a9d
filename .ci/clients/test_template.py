"""Expands the template with SAM's own translator, for every choice of services."""

import itertools
import os
import re
import shutil
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path
from unittest import mock

from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator
from samtranslator.yaml_helper import yaml_parse

ROOT = Path(__file__).parents[2]
SERVICES = {
    "Locate": "/response",
    "Issues": "/open311",
    "Repairs": "/v1/repairs",
    "Registry": "/nsopw-api/v1.0/query",
}


def translate():
    template = yaml_parse((ROOT / "template.yaml").read_text())
    template["Globals"]["Function"]["CodeUri"] = "s3://bucket/code.zip"
    policies = {"AWSLambdaBasicExecutionRole": "arn:aws:iam::aws:policy/service-role/AWSLambdaBasicExecutionRole"}
    with mock.patch.dict("os.environ", AWS_DEFAULT_REGION="us-east-1"):
        return Translator(policies, Parser()).translate(template, {})


class Stack:
    """What CloudFormation keeps of a template, given its parameters."""

    def __init__(self, template, given):
        self.conditions = template["Conditions"]
        self.parameters = {name: given.get(name, p["Default"]) for name, p in template["Parameters"].items()}
        self.resources, self.outputs = (
            {name: self.chosen(part) for name, part in template[key].items() if "Condition" not in part or self.holds(part)}
            for key in ("Resources", "Outputs")
        )

    def holds(self, test):
        match test:
            case {"Condition": name}:
                return self.holds(self.conditions[name])
            case {"Fn::Equals": [{"Ref": name}, value]}:
                return self.parameters[name] == value
            case {"Fn::Not": [inner]}:
                return not self.holds(inner)
            case {"Fn::And": tests}:
                return all(map(self.holds, tests))
        return any(map(self.holds, test["Fn::Or"]))

    def chosen(self, value):
        match value:
            case {"Fn::If": [name, yes, no]}:
                return self.chosen(yes if self.holds({"Condition": name}) else no)
            case {"Ref": "AWS::NoValue"}:
                return None
            case dict():
                return {key: kept for key, item in value.items() if (kept := self.chosen(item)) is not None}
            case list():
                return [kept for item in value if (kept := self.chosen(item)) is not None]
        return value


def references(value):
    match value:
        case {"Ref": name} | {"Fn::GetAtt": [name, _]}:
            return {name}
        case {"Fn::GetAtt": str(attribute)}:
            return {attribute.split(".")[0]}
        case {"Fn::Sub": str(text)}:
            return set(re.findall(r"\$\{([\w:]+)", text))
        case {"Fn::Sub": [text, own]}:
            return references({"Fn::Sub": text}) - own.keys() | references(own)
        case dict():
            return references(list(value.values()))
        case list():
            return set().union(*map(references, value))
    return set()


class Template(unittest.TestCase):
    def test_any_choice_of_services_has_its_routes_and_no_dangling_reference(self):
        template = translate()
        for switches in itertools.product(["true", "false"], repeat=len(SERVICES)):
            with self.subTest(switches):
                senders = {"EmailSender": "news@example.org", "TextSender": "City"} if switches[0] == "false" else {}
                stack = Stack(template, senders | {f"Enable{service}": on for service, on in zip(SERVICES, switches)})
                named = {name for name in references([stack.resources, stack.outputs]) if not name.startswith("AWS::")}
                self.assertEqual(named - stack.resources.keys() - stack.parameters.keys(), set())
                paths = stack.resources["Api"]["Properties"]["Body"]["paths"]
                self.assertEqual([str(bool(paths.get(path))).lower() for path in SERVICES.values()], list(switches))
                self.assertIn("$default", paths)
                self.assertNotIn("'Resource': []", str(stack.resources))
                alarms = str([it for it in stack.resources.values() if it["Type"] == "AWS::CloudWatch::Alarm"])
                for service, on in zip(SERVICES, switches):
                    self.assertIn(f"{service}Table", stack.resources)
                    self.assertEqual(f"-{service.lower()}" in alarms, on == "true")


class Build(unittest.TestCase):
    def test_the_example_configuration_gives_its_architecture_to_a_plain_build(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            shutil.copy(ROOT / "template.yaml", folder)
            (folder / "Cargo.toml").touch()
            example = (ROOT / "samconfig.example.toml").read_text()
            (folder / "samconfig.toml").write_text(example.replace("x86_64", "arm64"))
            # These only note what SAM asks of them, so the build itself fails.
            for tool in ("cargo", "cargo-lambda"):
                (folder / tool).write_text(f'#!/bin/sh\necho "$@" >>{folder}/calls\n')
                (folder / tool).chmod(0o755)
            environment = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "AWS_DEFAULT_REGION": "us-east-1"}
            subprocess.run(["sam", "build", "Site"], cwd=folder, env=environment, capture_output=True, check=False)
            self.assertIn("--arm64", (folder / "calls").read_text())

    def test_cargo_lambda_is_left_no_optimisation_to_add(self):
        profile = tomllib.loads((ROOT / "Cargo.toml").read_text())["profile"]["release"]
        self.assertLessEqual({"lto", "codegen-units", "panic", "strip"}, profile.keys())
