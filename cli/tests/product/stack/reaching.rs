//! How `--stack` finds a stack, and what it says when it cannot.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::Stdio;

use civicline::Local;
use jiff::Timestamp;
use store::Store;

use super::aws::{Aws, printed};
use crate::command::Folder;

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_name_and_a_service_that_is_off_are_told_as_such() {
    let (aws, folder) = (Aws::start().await, Folder::new());
    let wrong =
        printed(aws.command(&folder, "keys list --stack town").output().unwrap()).unwrap_err();
    assert!(wrong.contains("no Civicline stack named town in us-east-1"), "{wrong}");

    folder.write("a.csv", "reference,address,postcode\n1,2 Fen Row,E1 1AA");
    aws.run(&folder, "import properties a.csv").unwrap();
    aws.state.lock().unwrap().spoilt = Some((">true<", ">false<"));
    for line in [
        "import properties a.csv",
        "settings repairs",
        "keys create --service repairs --role staff --name a",
    ] {
        assert!(
            aws.run(&folder, line).unwrap_err().contains("deploy it with EnableRepairs=true"),
            "{line}"
        );
    }
    let exported = aws.run(&folder, "export properties").unwrap();
    assert!(exported.contains("switched off") && exported.contains("Fen Row"), "{exported}");

    // Credentials that reach only the tables are enough.
    aws.state.lock().unwrap().refused = Some(("GET /", 0));
    aws.run(&folder, "settings repairs").unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn calls_go_through_https_proxy() {
    let (aws, folder, proxy) =
        (Aws::start().await, Folder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let endpoint = aws.url.replace("http:", "https:");
    let mut command = aws.command(&folder, "keys list --stack civicline");
    command
        .env("AWS_ENDPOINT_URL", &endpoint)
        .env("HTTPS_PROXY", format!("http://{}", proxy.local_addr().unwrap()));
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    proxy.set_nonblocking(true).unwrap();
    let connection = loop {
        assert!(child.try_wait().unwrap().is_none(), "it ended without the proxy");
        if let Ok((connection, _)) = proxy.accept() {
            break connection;
        }
    };
    connection.set_nonblocking(false).unwrap();
    let line = BufReader::new(connection).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(line.starts_with(&endpoint.replace("https://", "CONNECT ")), "{line}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_profile_of_aws_login_is_used() {
    use sha2::{Digest, Sha256};
    const SESSION: &str = "arn:aws:iam::111122223333:user/ops";
    let (aws, folder) = (Aws::start().await, Folder::new());
    std::fs::create_dir_all(folder.0.path().join(".aws/login/cache")).unwrap();
    folder.write(".aws/config", format!("[default]\nlogin_session = {SESSION}\n"));
    let token = serde_json::json!({
        "accessToken": {"accessKeyId": "local", "secretAccessKey": "local", "sessionToken": "local", "accountId": "111122223333", "expiresAt": "2099-01-01T00:00:00Z"},
        "tokenType": "aws_sigv4", "refreshToken": "none", "idToken": "none", "clientId": "none", "dpopKey": "none",
    });
    let name: String = Sha256::digest(SESSION).iter().map(|byte| format!("{byte:02x}")).collect();
    folder.write(&format!(".aws/login/cache/{name}.json"), token);
    let mut command = aws.command(&folder, "keys list --stack civicline");
    printed(
        command
            .env_remove("AWS_ACCESS_KEY_ID")
            .env_remove("AWS_SECRET_ACCESS_KEY")
            .output()
            .unwrap(),
    )
    .unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_demo_key_works_only_in_a_local_store() {
    let aws = Aws::start().await;
    Local::new(aws.engine.clone(), Default::default()).unwrap().add_demo().await.unwrap();
    assert!(aws.engine.store().api_key("demo-issues-staff").await.unwrap().is_some());
    // It is refused before any table is read, so one that was copied there makes no difference.
    let stack = Store::new(store::local_config(&aws.url), "city");
    assert!(stack.api_key("demo-issues-staff").await.unwrap().is_none());
    assert!(stack.api_key("cvl_other").await.is_err());

    // So the site offers to sign in with them only locally.
    for (store, is_local) in [(aws.engine.store(), true), (stack, false)] {
        let mut local = Local::new(aws.engine.clone(), Default::default()).unwrap();
        local.app.store = store;
        for (path, offer) in [("/", "#demo"), ("/console", "demo-issues-staff")] {
            let event = serde_json::json!({"version": "2.0", "rawPath": path, "headers": {"host": "localhost"}, "requestContext": {"timeEpoch": 0, "http": {"method": "GET"}}});
            let mut event =
                web::Event::new(serde_json::from_value(event).unwrap(), Default::default());
            event.context.deadline =
                u64::try_from(Timestamp::now().as_millisecond()).unwrap() + 30_000;
            let reply = web::invoke(&local.app, &site::router(), event).await.unwrap();
            assert_eq!(serde_json::to_string(&reply).unwrap().contains(offer), is_local, "{path}");
        }
    }
}
