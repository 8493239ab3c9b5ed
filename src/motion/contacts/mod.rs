//! When feet are on the floor, and where they slide along it.
//!
//! Lengths are measured in legs, so that no threshold depends on a file's unit.

mod feet;
mod gait;
mod planting;
mod slip;

use std::ops::Range;

use glam::Vec3;

pub(crate) use feet::{Feet, Foot};
use gait::Gait;

use crate::rig::{Clip, Skeleton};

/// The contacts of one clip. Places and lengths are in the file's space.
pub(crate) struct Contacts {
    pub feet: Vec<FootContacts>,
    pub leg_length: f32,
    /// The figure does not travel, so its feet are meant to move under it, and none slides.
    pub is_in_place: bool,
    /// How the ground would have to run under a figure that walks in place; otherwise zero.
    pub treadmill_velocity: Vec3,
}

pub(crate) struct FootContacts {
    pub foot: Foot,
    /// In order of time.
    pub contacts: Vec<Contact>,
}

/// One stay of a foot on the floor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub from_secs: f32,
    pub to_secs: f32,
    /// When the foot lies flattest, or starts to slide. `heel` and `toe` are its places then.
    pub print_secs: f32,
    pub heel: Vec3,
    pub toe: Vec3,
    pub slide: Option<Slide>,
}

/// The part of a contact in which the foot moves along the floor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slide {
    pub from_secs: f32,
    pub to_secs: f32,
    pub shift: Vec3,
}

impl Contacts {
    pub fn find(skeleton: &Skeleton, clip: &Clip, feet: &Feet) -> Self {
        let gait = Gait::measure(skeleton, clip, feet);
        let of_foot = |(index, &foot): (usize, &Foot)| {
            let runs = planting::planted_runs(&gait, index).into_iter();
            FootContacts {
                foot,
                contacts: runs.map(|run| contact(&gait, feet, index, run)).collect(),
            }
        };
        Self {
            feet: feet.list.iter().enumerate().map(of_foot).collect(),
            leg_length: feet.leg_length,
            is_in_place: gait.is_in_place,
            treadmill_velocity: feet.file_from_legs() * gait.belt,
        }
    }

    pub fn slides(&self) -> impl Iterator<Item = (Foot, Slide)> {
        self.feet.iter().flat_map(|FootContacts { foot, contacts }| {
            contacts.iter().filter_map(|contact| Some((*foot, contact.slide?)))
        })
    }
}

fn contact(gait: &Gait, feet: &Feet, foot: usize, run: Range<usize>) -> Contact {
    let file_from_legs = feet.file_from_legs();
    let samples = &gait.feet[foot];
    let slip = slip::longest(gait, foot, run.clone());
    let flattest =
        run.clone().min_by(|&a, &b| samples[a].highest_lift.total_cmp(&samples[b].highest_lift));
    let printed = slip.as_ref().map(|slip| slip.samples.start).or(flattest).unwrap_or(run.start);
    Contact {
        from_secs: gait.times_secs[run.start],
        to_secs: gait.times_secs[run.end - 1],
        print_secs: gait.times_secs[printed],
        heel: file_from_legs * samples[printed].heel,
        toe: file_from_legs * samples[printed].toe,
        slide: slip.map(|slip| Slide {
            from_secs: gait.times_secs[slip.samples.start],
            to_secs: gait.times_secs[slip.samples.end - 1],
            shift: file_from_legs * slip.shift,
        }),
    }
}
