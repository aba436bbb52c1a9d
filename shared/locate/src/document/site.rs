//! Where a ticket's work is, and whom to ring about its members' lines.

use serde_json::{Value, json};
use store::{Error, Store};
use validation::{GeoJson, Position, Wkt, fold};

use super::{items, text};
use crate::{MemberCode, MemberProfile, Ticket};

/// What an excavator is shown of a ticket's document.
#[derive(Default)]
#[non_exhaustive]
pub struct Site {
    document: Value,
    profiles: Vec<MemberProfile>,
}

impl Site {
    pub async fn load(store: &Store, ticket: &Ticket) -> Result<Self, Error> {
        let both = (
            Ticket::load_with_document(store, &ticket.number),
            MemberProfile::of_ticket(store, ticket),
        );
        let (found, profiles) = futures_util::future::try_join(both.0, both.1).await?;
        Ok(Self { document: found.map(|(_, document)| document).unwrap_or_default(), profiles })
    }

    /// The work site as GeoJSON.
    pub fn shape(&self) -> Option<String> {
        shape(&self.document).map(|shape| shape.to_string())
    }

    /// A number that is meant for damage if there is one, and else any. The ticket's own come first.
    pub fn damage_phone(&self, member: &MemberCode) -> Option<String> {
        let rows = items(&self.document["memberList"])
            .filter(|it| text(&it["memberId"]).is_some_and(|id| member.is(&id)));
        let numbers: Vec<_> = rows.flat_map(|row| items(&row["phoneNumbers"])).collect();
        let listed = |kind: &str| {
            let mut own = numbers
                .iter()
                .filter(|it| fold(&text(&it["type"]).unwrap_or_default()).contains(kind));
            own.find_map(|it| {
                let extension = text(&it["extension"]).map(|number| format!(" x{number}"));
                Some(text(&it["phone"])? + &extension.unwrap_or_default())
            })
        };
        let profile = self.profiles.iter().find(|profile| profile.code == *member);
        let [damage, main] = profile
            .map(|it| [&it.damage_phone, &it.phone].map(|it| it.as_deref().map(str::to_owned)))
            .unwrap_or_default();
        listed("damag").or(listed("emergenc")).or(damage).or(listed("")).or(main)
    }
}

/// The first of the document's three descriptions of the site that is wholly valid. Drawing only a part
/// of one would make the site look smaller than it is.
pub(super) fn shape(document: &Value) -> Option<Value> {
    let geometry = &document["geometry"];
    let collect = |parts: Option<Vec<Value>>| {
        parts
            .filter(|it| !it.is_empty())
            .map(|parts| json!({"type": "GeometryCollection", "geometries": parts}))
    };
    let areas = items(&geometry["workSiteArea"])
        .map(|area| Some(area.as_str()?.parse::<Wkt>().ok()?.to_geo_json()));
    let drawn = || {
        let valid: Value = GeoJson::try_from(&geometry["geoJson"]).ok()?.parse().ok()?;
        let is_site = |it: &&Value| !it["properties"].to_string().contains("bufferedSite");
        collect(Some(
            items(&valid["features"]).filter(is_site).map(|it| it["geometry"].clone()).collect(),
        ))
    };
    let bounds = || {
        let number = |name| text(&geometry[name])?.parse::<f64>().ok();
        let [west, north] = [number("longitude")?, number("latitude")?];
        let [east, south] = [
            number("secondaryLongitude").unwrap_or(west),
            number("secondaryLatitude").unwrap_or(north),
        ];
        // Zeros stand for "not known".
        let is_place = |latitude, longitude| {
            Position::new(latitude, longitude).is_ok() && (latitude, longitude) != (0.0, 0.0)
        };
        let ring = [[west, north], [east, north], [east, south], [west, south], [west, north]];
        (is_place(north, west) && is_place(south, east)).then(|| {
            match (west, north) == (east, south) {
                true => json!({"type": "Point", "coordinates": [west, north]}),
                false => json!({"type": "Polygon", "coordinates": [ring]}),
            }
        })
    };
    collect(areas.collect())
        .or_else(drawn)
        .or_else(bounds)
        .filter(|shape| first_point(shape).is_some())
}

pub(super) fn first_point(shape: &Value) -> Option<Position> {
    match shape {
        Value::Array(pair) if pair.first()?.is_number() => {
            Position::new(pair.get(1)?.as_f64()?, pair[0].as_f64()?).ok()
        }
        Value::Array(parts) => parts.iter().find_map(first_point),
        Value::Object(_) => {
            first_point(&shape["coordinates"]).or_else(|| first_point(&shape["geometries"]))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_with_one_broken_area_is_drawn_by_its_bounds_and_zeros_draw_nothing() {
        let kind = |geometry| shape(&json!({"geometry": geometry})).map(|it| it["type"].clone());
        let mut geometry = json!({"workSiteArea": ["POINT(-84 33)"], "longitude": -84.1, "latitude": 33.1, "secondaryLongitude": -84, "secondaryLatitude": 33});
        assert_eq!(kind(geometry.clone()), Some("GeometryCollection".into()));
        geometry["workSiteArea"] = json!(["POINT(-84 33)", "POLYGON((…))"]);
        assert_eq!(kind(geometry), Some("Polygon".into()));
        assert_eq!(kind(json!({"longitude": 0, "latitude": 0})), None);
    }
}
