//! A small HTTP client for the tests.

use futures_util::future::BoxFuture;
use reqwest::header::HeaderMap;
use serde_json::Value;

pub(crate) fn http() -> reqwest::Client {
    #[expect(deprecated, reason = "ring is the provider that the product links")]
    drop(rustls::crypto::ring::default_provider().install_default());
    let client = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
    client.tls_certs_only([]).build().unwrap()
}

#[derive(Clone)]
pub(crate) struct Caller {
    http: reqwest::Client,
    url: String,
    pub(crate) key: Option<String>,
    /// A session's cookie, as `name=value`.
    pub(crate) cookie: Option<String>,
}

impl Caller {
    pub(crate) fn new(url: &str, key: Option<&str>) -> Self {
        Self { http: http(), url: url.to_owned(), key: key.map(str::to_owned), cookie: None }
    }

    /// Takes a path, or a link that the server gave.
    pub(crate) fn request(&self, method: &str, target: &str) -> Request {
        let url = format!("{}{}", self.url, target.trim_start_matches(&self.url));
        let request = self.http.request(method.parse().unwrap(), url);
        let request = self.cookie.iter().fold(request, |request, cookie| {
            request
                .header("cookie", format!("other=1; {cookie}"))
                .header("sec-fetch-site", "same-origin")
        });
        Request(self.key.iter().fold(request, |request, key| request.bearer_auth(key)))
    }

    pub(crate) fn get(&self, target: &str) -> Request {
        self.request("GET", target)
    }

    pub(crate) fn patch(&self, target: &str, body: &Value) -> Request {
        self.request("PATCH", target).json(body)
    }

    /// Runs a staff action on a resource.
    pub(crate) fn act(&self, resource: &str, action: &str, input: Value) -> Request {
        self.post(&format!("{resource}/operations/{action}/execute"), &input)
    }

    pub(crate) fn post(&self, target: &str, body: &Value) -> Request {
        self.request("POST", target).json(body)
    }
}

pub(crate) struct Request(reqwest::RequestBuilder);

impl Request {
    pub(crate) async fn send(self) -> reqwest::Result<Answer> {
        let response = self.0.send().await?;
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let url = response.url().to_string();
        let bytes = response.bytes().await?.to_vec();
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Ok(Answer { bytes, url, status, headers, json: text.parse().unwrap_or_default(), text })
    }

    pub(crate) fn header(self, name: &str, value: &str) -> Self {
        Self(self.0.header(name, value))
    }

    pub(crate) fn body(self, body: impl Into<Vec<u8>>) -> Self {
        Self(self.0.body(body.into()))
    }

    pub(crate) fn json(self, body: &Value) -> Self {
        self.header("content-type", "application/json").body(body.to_string())
    }

    /// Sends an object's fields, and perhaps a file, as a browser does.
    pub(crate) fn multipart(self, fields: &Value, file: Option<(&str, &[u8])>) -> Self {
        let head =
            |name: &str| format!("--edge\r\nContent-Disposition: form-data; name=\"{name}\"");
        let mut body = Vec::new();
        for (name, value) in fields.as_object().unwrap() {
            body.extend(format!("{}\r\n\r\n{}\r\n", head(name), value.as_str().unwrap()).bytes());
        }
        if let Some((name, bytes)) = file {
            body.extend(
                [format!("{}; filename=\"f\"\r\n\r\n", head(name)).as_bytes(), bytes, b"\r\n"]
                    .concat(),
            );
        }
        body.extend(b"--edge--\r\n");
        self.header("content-type", "multipart/form-data; boundary=edge").body(body)
    }

    /// Sends an object's fields as a form.
    pub(crate) fn form(self, fields: &Value) -> Self {
        let mut form = url::form_urlencoded::Serializer::new(String::new());
        for (name, value) in fields.as_object().unwrap() {
            form.append_pair(
                name,
                &value.as_str().map_or_else(|| value.to_string(), str::to_owned),
            );
        }
        self.header("content-type", "application/x-www-form-urlencoded").body(form.finish())
    }
}

impl IntoFuture for Request {
    type Output = Answer;
    type IntoFuture = BoxFuture<'static, Answer>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async { self.send().await.unwrap() })
    }
}

pub(crate) struct Answer {
    /// What was asked for.
    pub(crate) url: String,
    pub(crate) status: u16,
    headers: HeaderMap,
    pub(crate) bytes: Vec<u8>,
    pub(crate) text: String,
    /// Null if the body is not JSON.
    pub(crate) json: Value,
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {:.2000}", self.status, self.text)
    }
}

impl Answer {
    /// The target of a HAL link.
    /// The words of a PDF, with single spaces between them.
    pub(crate) fn pdf_text(&self) -> String {
        let pdf = lopdf::Document::load_mem(&self.bytes).unwrap();
        let text = pdf.extract_text(&Vec::from_iter(pdf.get_pages().into_keys())).unwrap();
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    pub(crate) fn link(&self, relation: &str) -> Option<&str> {
        self.json["_links"][relation]["href"].as_str()
    }

    /// One field of the summary of each item of a collection.
    pub(crate) fn items(&self, field: &str) -> Vec<Value> {
        crate::app::each(&self.json["_links"]["item"], &format!("/summary/{field}"))
    }

    /// Empty if the header is absent.
    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub(crate) fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{:.2000}", self.text);
        self
    }
}

/// Sends requests at once, and returns their statuses in ascending order.
pub(crate) async fn race(requests: impl Iterator<Item = Request>) -> Vec<u16> {
    let answers = futures_util::future::join_all(requests.map(IntoFuture::into_future)).await;
    let mut statuses: Vec<_> = answers.iter().map(|answer| answer.status).collect();
    statuses.sort_unstable();
    statuses
}
