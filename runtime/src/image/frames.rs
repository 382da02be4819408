//! Suspended frames, to and from a form that any compiler can resume: procedures and values go by
//! their names, and so do the static variables that parameters refer to.

use rustc_hash::FxHashMap;

use super::format::{self, ValueKind};
use super::{Refusal, entry};
use crate::loader::{Loader, Slot};
use crate::overlay::{Frame, Frames, Overlay};
use crate::unit::{FrameValue, FrameValueKind, UnitId};

fn lasting_kind(kind: FrameValueKind) -> ValueKind {
    match kind {
        FrameValueKind::Word => ValueKind::Word,
        FrameValueKind::Pointer => ValueKind::Pointer,
        FrameValueKind::Offset => ValueKind::Offset,
    }
}

/// The index of each offset among a point's values, with that of its owner.
fn views(point: &format::Point) -> Vec<(usize, usize)> {
    let owner = |offset: &str| {
        let owner = format!("{}.owner", offset.strip_suffix(".offset")?);
        point.values.iter().position(|(name, _)| *name == owner)
    };
    let offsets =
        point.values.iter().enumerate().filter(|(_, (_, kind))| *kind == ValueKind::Offset);
    offsets.filter_map(|(index, (name, _))| Some((index, owner(name)?))).collect()
}

pub fn write_frames(overlay: &Overlay, loader: &Loader) -> format::Frames {
    let mut saved =
        format::Frames { values: overlay.frames.values().to_vec(), ..Default::default() };
    let mut points = FxHashMap::default();
    let mut addresses = FxHashMap::default();
    let mut rest = &mut saved.values[..];
    for &frame in overlay.frames.list() {
        let (index, views) = points.entry(frame).or_insert_with(|| {
            let point = write_point(frame, loader);
            let views = views(&point);
            saved.points.push(point);
            (saved.points.len() - 1, views)
        });
        saved.list.push(*index as u32);
        let values = rest.split_off_mut(..saved.points[*index].values.len());
        let values = values.expect("every frame has its values");
        for &(offset, owner) in &*views {
            if values[owner] == 0 {
                values[offset] = *addresses.entry(values[offset]).or_insert_with_key(|&offset| {
                    let Some(address) = write_address(offset as i64, overlay, loader) else {
                        return 0;
                    };
                    saved.addresses.push(address);
                    saved.addresses.len() as u64
                });
            }
        }
    }
    saved
}

fn write_point(frame: Frame, loader: &Loader) -> format::Point {
    let loaded = &loader[frame.slot];
    let (interface, point) = (&loaded.unit.interface, loaded.describe_point(frame.point));
    let procedure = loaded.points[frame.point as usize].procedure;
    format::Point {
        unit: loaded.unit.recipe.id.0,
        procedure: (interface.main != Some(procedure))
            .then(|| interface.procedures[procedure as usize].name.to_string()),
        number: point.number,
        values: point
            .values
            .iter()
            .map(|value| (value.name.to_string(), lasting_kind(value.kind)))
            .collect(),
    }
}

/// The variable at this offset from the base.
fn write_address(offset: i64, overlay: &Overlay, loader: &Loader) -> Option<format::Address> {
    overlay.holds.keys().find_map(|&unit| {
        let loaded = &loader[loader.slot(unit)];
        let home = &loaded.unit.native.home;
        let at = offset.wrapping_sub(home.offset.into()) as usize;
        if at >= home.bytes as usize {
            return None;
        }
        let (name, range) = loaded.variables().find(|(_, range)| range.contains(&at))?;
        Some(format::Address {
            unit: unit.0,
            variable: name.to_owned(),
            offset: (at - range.start) as u32,
        })
    })
}

/// How to make a frame of the loaded code from a saved one.
struct Translation {
    frame: Frame,
    /// For each value, its index among the saved ones, unless it starts at zero.
    sources: Vec<Option<usize>>,
    views: Vec<(usize, usize)>,
    saved_values: usize,
}

fn misfit(what: impl std::fmt::Display) -> Refusal {
    Refusal::new(format!("a suspended activation does not fit its procedure: {what} is missing"))
}

pub fn read_frames(
    saved: &format::Frames,
    overlay: &Overlay,
    loader: &Loader,
) -> Result<Frames, Refusal> {
    let slot = |unit| {
        let held = overlay.holds.contains_key(&UnitId(unit));
        held.then(|| loader.slot(UnitId(unit))).ok_or_else(|| misfit("its unit"))
    };
    let mut translations = Vec::new();
    for point in &saved.points {
        translations.push(read_point(point, slot(point.unit)?, loader)?);
    }
    let mut addresses = vec![0];
    for address in &saved.addresses {
        let loaded = &loader[slot(address.unit)?];
        let variable = loaded.variables().find(|&(name, _)| name == address.variable);
        let at = variable.and_then(|(_, mut range)| range.nth(address.offset as usize));
        let at = at.ok_or_else(|| misfit(&address.variable))?;
        addresses.push((i64::from(loaded.unit.native.home.offset) + at as i64) as u64);
    }

    let mut frames = Frames::default();
    let (mut rest, mut values) = (&saved.values[..], Vec::new());
    for &index in &saved.list {
        let translation = entry(&translations, index)?;
        let own = rest.split_off(..translation.saved_values);
        own.ok_or_else(|| Refusal::damaged("a frame lacks its values"))?.clone_into(&mut values);
        for &(offset, owner) in &translation.views {
            if values[owner] == 0 {
                values[offset] = *entry(&addresses, values[offset] as u32)?;
            }
        }
        let sources = translation.sources.iter();
        frames
            .push(translation.frame, sources.map(|source| source.map_or(0, |index| values[index])));
    }
    Ok(frames)
}

fn read_point(saved: &format::Point, slot: Slot, loader: &Loader) -> Result<Translation, Refusal> {
    let loaded = &loader[slot];
    let name = saved.procedure.as_deref();
    let point = (name.map_or(loaded.unit.interface.main, |name| loaded.procedure(name)))
        .and_then(|procedure| loaded.find_point(procedure, saved.number))
        .ok_or_else(|| {
            misfit(format!("point {} of {}", saved.number, name.unwrap_or("the PROG")))
        })?;
    let indices: FxHashMap<_, _> = saved
        .values
        .iter()
        .enumerate()
        .map(|(index, (name, kind))| (&**name, (index, *kind)))
        .collect();
    let source = |value: &FrameValue| match indices.get(&*value.name) {
        Some(&(index, kind)) if kind == lasting_kind(value.kind) => Ok(Some(index)),
        None if !value.name.starts_with('#') => Ok(None),
        _ => Err(misfit(format!("the value {}", value.name))),
    };
    Ok(Translation {
        frame: Frame { slot, point },
        sources: loaded
            .describe_point(point)
            .values
            .iter()
            .map(source)
            .collect::<Result<_, _>>()?,
        views: views(saved),
        saved_values: saved.values.len(),
    })
}
