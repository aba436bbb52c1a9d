//! Tests of the whole product: HTTP, the template's routes, the real SDK and the embedded engine.
//! They are one binary because each would take as long to link as the command itself.
#![expect(clippy::unwrap_used, reason = "a failed set-up should fail its test")]

mod access;
mod app;
mod cloud;
mod command;
mod crash;
mod deliveries;
mod files;
mod garbage;
mod issues;
mod layers;
mod locate;
mod manage;
mod notices;
mod pages;
mod receiver;
mod reference;
mod registry;
mod repairs;
mod request;
mod stack;
mod staff;
mod tour;
mod transfer;
