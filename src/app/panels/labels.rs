//! Text and marks over the viewport. They are on its own layer, so menus cover them.

use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, vec2};

use super::bone_tree::bone_label;
use crate::app::state::Tab;
use crate::app::theme::{Colors, SMALL, from_scene};
use crate::app::widgets::fixed;
use crate::render::{Actor, Lens, MeshMode};
use crate::rig::{Severity, printable};

const MOST_NAMES: usize = 150;
const MOST_MARKS: usize = 100;

pub(super) fn show(
    ui: &Ui,
    viewport: Rect,
    tab: &Tab,
    actor: &Actor,
    lens: &Lens,
    pointer: Option<Pos2>,
) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(viewport));
    let stage_from_file = actor.stage_from_file();
    let spot_of = |bone: usize| {
        if !actor.is_shown(bone) {
            return None;
        }
        let point = lens.project(stage_from_file.transform_point3(tab.pose.position(bone)))?;
        Some(viewport.min + vec2(point.x, point.y))
    };
    // A note is about a healthy bone, which gets no ring.
    let faults = tab.document().findings().filter(|finding| finding.severity > Severity::Note);
    let marked = faults.filter_map(|finding| finding.bone).take(MOST_MARKS);
    for (spot, severity) in marked.filter_map(|bone| spot_of(bone).zip(tab.rig.marks[bone])) {
        painter.circle_stroke(spot, 8.0, Stroke::new(1.5, colors.severity(severity).1));
    }
    let mut tags =
        Tags { painter: &painter, backing: colors.panel.gamma_multiply(0.82), taken: Vec::new() };
    if let Some((bone, pointer)) = actor.hovered.zip(pointer) {
        tags.add(pointer + vec2(6.0, -12.0), bone_label(tab, bone), colors.text);
    }
    if let &[first, second] = actor.selected
        && let Some((a, b)) = spot_of(first).zip(spot_of(second))
    {
        let distance = tab.pose.position(first).distance(tab.pose.position(second));
        let metres = tab.space.metres_per_unit.map_or(String::new(), |unit| {
            if unit == 1.0 { " m".to_owned() } else { format!(" ({} m)", fixed(distance * unit)) }
        });
        tags.add(a.lerp(b, 0.5), &format!("{}{metres}", fixed(distance)), colors.accent);
    }
    if actor.look.names {
        // Where names collide, the first one stays: the selection, then parents before children.
        let others = (0..tab.skeleton().len())
            .filter(|bone| actor.hovered != Some(*bone) && !actor.selected.contains(bone));
        for bone in actor.selected.iter().copied().chain(others) {
            if tags.taken.len() >= MOST_NAMES {
                break;
            }
            let Some(spot) = spot_of(bone).filter(|&spot| viewport.contains(spot)) else {
                continue;
            };
            let color = if actor.selected.contains(&bone) { colors.accent } else { colors.text };
            tags.add(spot, bone_label(tab, bone), color);
        }
    }
    legend(ui, &painter, viewport, actor);
}

/// Labels that keep out of each other's way.
struct Tags<'a> {
    painter: &'a Painter,
    backing: Color32,
    taken: Vec<Rect>,
}

impl Tags<'_> {
    fn is_free(&self, rect: Rect) -> bool {
        !self.taken.iter().any(|taken| taken.intersects(rect))
    }

    /// Beside `spot`, on the side away from the middle if that is free; left out if neither is.
    fn add(&mut self, spot: Pos2, text: &str, color: Color32) {
        let view = self.painter.clip_rect();
        let beside = |side: f32, width: f32| {
            Rect::from_center_size(spot + vec2(side * (9.0 + width / 2.0), 0.0), vec2(width, 15.0))
        };
        let outwards = if spot.x < view.center().x && !self.taken.is_empty() { -1.0 } else { 1.0 };
        // Most names of a crowded rig fail here, before the cost of laying out text.
        if ![outwards, -outwards].into_iter().any(|side| self.is_free(beside(side, 20.0))) {
            return;
        }
        let galley = self.painter.layout_no_wrap(
            printable(&text[..text.floor_char_boundary(80)]).into_owned(),
            SMALL,
            color,
        );
        let places = [outwards, -outwards].map(|side| beside(side, galley.size().x + 8.0));
        if let Some(rect) =
            places.into_iter().find(|&rect| self.is_free(rect) && view.contains_rect(rect))
        {
            self.painter.rect_filled(rect, 3.0, self.backing);
            self.painter.galley((rect.center() - galley.size() / 2.0).round(), galley, color);
            self.taken.push(rect.expand(0.5));
        }
    }
}

/// Says what the colours of the overlays mean, and what one still needs.
fn legend(ui: &Ui, painter: &Painter, viewport: Rect, actor: &Actor) {
    let (colors, look) = (Colors::of(ui), actor.look);
    let (has_selection, has_clip) = (!actor.selected.is_empty(), actor.clip.is_some());
    let shows_time = has_clip && (look.ghosts || (look.trails && has_selection));
    let shows_weights = look.weights && actor.mesh.is_some() && look.mesh != MeshMode::Hidden;

    let mut spot = viewport.left_bottom() + vec2(12.0, -14.0);
    let mut add = |text: &str, swatch: Option<Color32>| {
        if let Some(color) = swatch {
            painter.circle_filled(spot + vec2(4.0, 0.0), 4.0, color);
            spot.x += 12.0;
        }
        spot.x = painter.text(spot, Align2::LEFT_CENTER, text, SMALL, colors.weak).right() + 12.0;
    };
    if shows_time {
        add("before", Some(from_scene(colors.scene.before)));
        add("after", Some(from_scene(colors.scene.after)));
    }
    if shows_weights && has_selection {
        add("weight 0", Some(Color32::from_rgb(51, 56, 107)));
        add("0.5", Some(Color32::from_rgb(33, 153, 148)));
        add("1", Some(Color32::from_rgb(255, 230, 51)));
    }
    if look.trails && has_clip && !has_selection {
        add("Select a bone to see its trail", None);
    }
    if shows_weights && !has_selection {
        add("Select a bone to see its weights", None);
    }
    if !actor.hidden.is_empty() {
        add("Some bones are hidden; Shift+H shows all", None);
    }
}
