use serde_json::json;

use crate::app::{each, with};
use crate::command::Folder;

const NEW_YORK: &str = "\
Unique Key,Created Date,Closed Date,Agency,Agency Name,Complaint Type,Descriptor,Incident Zip,Incident Address,Status,Resolution Action Updated Date,Latitude,Longitude,Location
7001,03/04/2026 01:47:00 PM,03/05/2026 12:10:00 AM,DOT,Transportation,Street Condition,Pothole,10001,5 ELM ST,Closed,,40.75,-73.99,\"(40.75, -73.99)\"
7002,03/04/2026 02:00:00 PM,,DOT,Transportation,Street Condition,Cave-in,,,Assigned,,,,
";

#[tokio::test]
async fn a_citys_export_shows_through_georeport_with_its_own_ids_times_and_zips() {
    let folder = Folder::new();
    folder.write(
        "boston.csv",
        "case_enquiry_id;open_dt;closed_dt;case_status;case_title;type;location;location_zipcode;latitude;longitude\n\
         101000000001;2026-01-21 13:47:00; ;Open;Icy steps;Unshoveled Sidewalk;1 Elm St;2113;42,3594;-71,0587",
    );
    folder.write("nyc.csv", NEW_YORK);
    folder
        .run("import requests boston.csv nyc.csv --time-zone America/New_York --date-order mdy")
        .unwrap();
    let server = folder.serve("");
    let get = |path: &str| server.anyone().get(&format!("/open311/v2/{path}"));
    let shown = get("requests.json?start_date=2026-01-01").await.is(200).json;
    for (request, expected) in shown.as_array().unwrap().iter().zip([
        json!({"service_request_id": "7002", "status": "open", "service_code": "street-condition", "description": "Cave-in"}),
        json!({"status": "closed", "updated_datetime": "2026-03-05T05:10:00Z", "address": "5 ELM ST", "agency_responsible": "Transportation"}),
        json!({"service_request_id": "101000000001", "requested_datetime": "2026-01-21T18:47:00Z", "zipcode": "02113", "long": -71.0587}),
    ]) {
        assert_eq!(with(request.clone(), expected), *request);
    }
    assert_eq!(each(&shown, "/lat"), [json!(null), json!(40.75), json!(42.3594)]);
    assert_eq!(
        each(&get("services.json").await.json, "/service_name"),
        ["Street Condition", "Unshoveled Sidewalk"]
    );
    assert_eq!(
        each(&get("requests.json?q=icy&start_date=2026-01-01").await.json, "/zipcode"),
        ["02113"]
    );
}

#[test]
fn an_ambiguous_date_is_refused_unless_the_file_or_a_flag_settles_it() {
    let folder = Folder::new();
    let import = |extra: &str| {
        folder.write("a.csv", format!("{NEW_YORK}{extra}"));
        folder.run("import requests a.csv")
    };
    for extra in ["", "1,13/04/2026\n2,04/13/2026\n", "1,26-03-04\n"] {
        assert!(import(extra).unwrap_err().contains("--date-order"));
    }
    assert!(folder.exported("requests").is_empty());
    folder.write("zone.json", json!({"timeZone": "Europe/Paris"}));
    folder.run("settings issues zone.json").unwrap();
    import("1,13/04/2026\n").unwrap();
    assert_eq!(folder.exported("requests")[0]["requested_datetime"], "2026-04-03T11:47:00Z");
}

#[test]
fn importing_again_never_restores_what_was_erased() {
    let folder = Folder::new();
    let request = json!({"service_request_id": 1, "requested_datetime": "2026-03-04", "reporter": {"phone": "555"}});
    folder.write("a.json", json!([with(request.clone(), json!({"erased": true})), request]));
    folder.run("import requests a.json").unwrap();
    assert_eq!(folder.exported("requests")[0].get("reporter"), None);
}

#[test]
fn a_closing_date_closes_a_request_and_nothing_older_reopens_it() {
    let folder = Folder::new();
    folder.write("new.csv", "id,Created Date,Closed Date\n1,2026-03-01,2026-03-09");
    folder.write("old.csv", "id,Created Date,Updated,Status\n1,2026-03-01,2026-03-02,open");
    folder.run("import requests new.csv").unwrap();
    folder.run("import requests old.csv").unwrap();
    let request = &folder.exported("requests")[0];
    assert_eq!(
        json!([request["status"], request["closed_datetime"]]),
        json!(["closed", "2026-03-09T00:00:00Z"])
    );
}
