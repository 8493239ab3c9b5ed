//! The 3D view: the pointer's part in it, its toolbar, and the hand-over to the renderer.

use std::sync::{Arc, Mutex};

use eframe::egui::{self, PointerButton, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use eframe::egui_glow::CallbackFn;
use glam::Vec2;
use lucide_icons::Icon;

use super::bone_tree::selection_by_click;
use super::{appearance, compare, gizmo, labels, loan_bar};
use crate::app::command::{Command, Switch, TabCommand};
use crate::app::menus::{Entry, bone_styles, mesh_modes};
use crate::app::pictures::ViewShape;
use crate::app::state::{Framing, State, Tab};
use crate::app::theme::Colors;
use crate::app::widgets::{Controls, entries_ui, hint, icon_button};
use crate::render::{Actor, Renderer, Scene, ScreenArea};

/// What the toolbar needs beyond the margin that framing leaves, in points.
const TOOLBAR_CLEARANCE: f32 = 36.0;

pub(super) struct Viewport {
    pub renderer: Option<Arc<Mutex<Renderer>>>,
    pub shape: Option<ViewShape>,
    /// What went wrong in the last draw.
    trouble: Arc<Mutex<Option<String>>>,
}

impl Viewport {
    pub fn new(renderer: Option<Arc<Mutex<Renderer>>>) -> Self {
        Self { renderer, shape: None, trouble: Arc::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &mut State, commands: &mut Vec<Command>) {
        let (rect, look, palette) = (ui.max_rect(), state.settings.look, Colors::of(ui).scene);
        let size = Vec2::new(rect.width(), rect.height()).max(Vec2::ONE);
        let response =
            ui.interact(rect, ui.scope_id().with("viewport"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Viewport"));
        self.shape =
            Some(ViewShape { size_points: size, pixels_per_point: ui.pixels_per_point(), palette });
        frame(state, size);
        if let Some(tab) = state.active_mut() {
            move_camera(ui, &response, tab, size);
        }
        let Some(tab) = state.active() else { return };
        let actor = tab.actor(&look);
        let lens = tab.camera.lens(actor.camera_shift(), size);
        let pointer = response.hover_pos().filter(|_| !response.dragged());
        let actor = Actor {
            hovered: pointer.and_then(|pointer| {
                actor.pick(&lens, Vec2::new(pointer.x - rect.left(), pointer.y - rect.top()))
            }),
            ..actor
        };
        if response.double_clicked() {
            commands.push(TabCommand::Frame.into());
        } else if response.clicked() {
            commands.push(
                actor
                    .hovered
                    .map_or(TabCommand::Select(None).into(), |bone| selection_by_click(ui, bone)),
            );
        }

        let mut scene = Scene::new(&actor, lens, palette, &tab.selection);
        state.add_floor_marks(&mut scene, tab, &actor);
        state.add_compared(&mut scene, tab, &actor);
        state.add_source_rig(&mut scene, tab, &actor);
        let is_moving = tab.playback.is_playing()
            || ui.input(|input| {
                input.pointer.is_decidedly_dragging() && input.pointer.any_down()
                    || input.is_scrolling()
            });
        self.paint(ui, rect, scene, is_moving);
        labels::show(ui, rect, tab, &actor, &lens, pointer);
        compare::paint_legend(ui, rect, tab, state);
        let mut controls = Controls { state, commands };
        gizmo::show(ui, rect, tab, &lens, &mut controls);
        toolbar(ui, rect, tab, &mut controls);
        loan_bar::show(ui, rect, tab, &mut controls);
    }

    fn paint(&self, ui: &mut Ui, rect: Rect, scene: Scene, is_moving: bool) {
        let Some(renderer) = self.renderer.clone() else { return };
        let trouble = self.trouble.clone();
        let draw = CallbackFn::new(move |info, _| {
            let pixels = info.viewport_in_pixels();
            let area = ScreenArea {
                left: pixels.left_px,
                bottom: pixels.from_bottom_px,
                size: [pixels.width_px, pixels.height_px].map(|side| side.max(0) as u32),
            };
            if let (Ok(mut renderer), Ok(mut trouble)) = (renderer.lock(), trouble.lock()) {
                *trouble = renderer.draw(&scene, area, is_moving).err();
            }
        });
        ui.painter().add(egui::PaintCallback { rect, callback: Arc::new(draw) });
        if let Some(trouble) = self.trouble.lock().ok().and_then(|trouble| trouble.clone()) {
            hint(ui, rect, &format!("The graphics driver cannot draw the view: {trouble}"));
        }
    }
}

/// Frames what the tab has asked for, if anything.
fn frame(state: &mut State, size: Vec2) {
    let Some((tab, framing)) = state.active().and_then(|tab| Some((tab, tab.framing?))) else {
        return;
    };
    let actor = tab.actor(&state.settings.look);
    let points = match framing {
        Framing::Selection => actor.selection_points(),
        _ => [
            actor.framing_points(framing == Framing::WholeClip),
            state.compared_points(tab, &actor),
            state.source_points(tab, &actor),
            state.path_points(tab, &actor),
        ]
        .concat(),
    };
    let Some(tab) = state.active_mut() else { return };
    // The rig is framed in the height that the toolbar leaves free.
    let clear_height = (size.y - TOOLBAR_CLEARANCE).max(0.7 * size.y);
    tab.camera.frame(&points, size.x / clear_height);
    tab.camera.distance *= size.y / clear_height;
    tab.framing = None;
}

fn move_camera(ui: &Ui, response: &Response, tab: &mut Tab, size: Vec2) {
    let drag = Vec2::new(response.drag_delta().x, response.drag_delta().y);
    if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
        tab.camera.orbit(drag * 0.008);
    } else {
        tab.camera.pan(drag / size.y);
    }
    if response.hovered() {
        tab.camera.zoom(
            ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp()),
        );
    }
}

fn toolbar(ui: &mut Ui, viewport: Rect, tab: &Tab, controls: &mut Controls) {
    let colors = Colors::of(ui);
    // It wraps where the viewport is narrow, and leaves the gizmo its corner.
    let room = Rect::from_min_max(viewport.min + vec2(8.0, 8.0), viewport.max - vec2(96.0, 0.0));
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room));
    egui::Frame::NONE
        .fill(colors.panel.gamma_multiply(0.88))
        .corner_radius(6)
        .inner_margin(2)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(1.0, 1.0);
            ui.horizontal_wrapped(|ui| {
                let has_mesh = tab.document().mesh.is_some();
                menu_button(ui, Icon::Bone, "Bone style", bone_styles, controls);
                if has_mesh {
                    menu_button(ui, Icon::Shirt, "Mesh", mesh_modes, controls);
                }
                if tab.document().mesh_options.has_choice() {
                    appearance::button(ui, tab, controls.commands);
                }
                controls.button(ui, Icon::Tag, Command::Toggle(Switch::Names));
                controls.button(ui, Icon::Move3d, Command::Toggle(Switch::JointAxes));
                controls.button(ui, Icon::Spline, Command::Toggle(Switch::Trails));
                if tab.contacts().is_some() {
                    controls.button(ui, Icon::Footprints, Command::Toggle(Switch::Contacts));
                }
                if tab.clip.is_some() {
                    controls.button(ui, Icon::Route, Command::Toggle(Switch::WholePath));
                }
                controls.button(ui, Icon::Ghost, Command::Toggle(Switch::Ghosts));
                controls.button(ui, Icon::PersonStanding, Command::Toggle(Switch::RestPose));
                if controls.state.is_enabled(&Command::Toggle(Switch::StoredPose)) {
                    controls.button(ui, Icon::Layers, Command::Toggle(Switch::StoredPose));
                }
                if has_mesh {
                    controls.button(ui, Icon::Flame, Command::Toggle(Switch::Weights));
                }
                controls.button(ui, Icon::LocateFixed, Command::Toggle(Switch::InPlace));
                controls.button(ui, Icon::Video, TabCommand::ToggleFollow);
                controls.button(ui, Icon::Scan, TabCommand::Frame);
            });
        });
}

fn menu_button(
    ui: &mut Ui,
    symbol: Icon,
    label: &str,
    entries: fn() -> Vec<Entry>,
    controls: &mut Controls,
) {
    let button = icon_button(ui, symbol, label, None).on_hover_text(label);
    egui::Popup::menu(&button).show(|ui| entries_ui(ui, &entries(), controls));
}
