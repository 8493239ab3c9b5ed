//! Colours, fonts and spacing.

use eframe::egui::{self, Color32, CornerRadius, FontFamily, FontId, Stroke, TextStyle, Theme};

use crate::render::Palette;
use crate::rig::Severity;

pub(super) const ICON_PNG: &[u8] = include_bytes!("../../assets/icon.png");
pub(super) const ROW_HEIGHT: f32 = 20.0;
pub(super) const BODY: FontId = FontId::proportional(13.0);
pub(super) const SMALL: FontId = FontId::proportional(11.5);
pub(super) const MONO: FontId = FontId::monospace(12.0);

#[derive(Clone, Copy)]
pub(super) struct Colors {
    /// The bars at the top and the bottom.
    pub bar: Color32,
    pub panel: Color32,
    /// Text fields, and the body of the timeline.
    pub sunken: Color32,
    pub raised: Color32,
    pub hovered: Color32,
    pub line: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    /// Behind what is selected.
    pub accent_wash: Color32,
    pub on_accent: Color32,
    pub warning: Color32,
    pub error: Color32,
    pub note: Color32,
    pub scene: Palette,
}

const fn rgb(value: u32) -> Color32 {
    let [_, r, g, b] = value.to_be_bytes();
    Color32::from_rgb(r, g, b)
}

const DARK: Colors = Colors {
    bar: rgb(0x16181D),
    panel: rgb(0x1E2127),
    sunken: rgb(0x17191E),
    raised: rgb(0x2A2E36),
    hovered: rgb(0x333843),
    line: rgb(0x31353E),
    text: rgb(0xE1E4EA),
    weak: rgb(0x969DAA),
    accent: rgb(0x3FD6B2),
    accent_wash: rgb(0x1F4541),
    on_accent: rgb(0x0B201B),
    warning: rgb(0xF2C14E),
    error: rgb(0xFF7B7B),
    note: rgb(0x8FB4E8),
    scene: Palette::DARK,
};

const LIGHT: Colors = Colors {
    bar: rgb(0xE9EBEF),
    panel: rgb(0xF6F7F9),
    sunken: rgb(0xFFFFFF),
    raised: rgb(0xE6E9EE),
    hovered: rgb(0xDADEE5),
    line: rgb(0xD3D7DF),
    text: rgb(0x14171C),
    weak: rgb(0x555D6B),
    accent: rgb(0x007F67),
    accent_wash: rgb(0xC9EDE4),
    on_accent: rgb(0xFFFFFF),
    warning: rgb(0xA86A00),
    error: rgb(0xC62F35),
    note: rgb(0x2F66B3),
    scene: Palette::LIGHT,
};

impl Colors {
    pub fn of(ui: &egui::Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    pub fn severity(&self, severity: Severity) -> (lucide_icons::Icon, Color32) {
        match severity {
            Severity::Note => (lucide_icons::Icon::Info, self.note),
            Severity::Warning => (lucide_icons::Icon::TriangleAlert, self.warning),
            Severity::Error => (lucide_icons::Icon::CircleX, self.error),
        }
    }
}

/// A colour of the viewport, for painting beside it.
pub(super) fn from_scene(color: glam::Vec4) -> Color32 {
    let [r, g, b, _] = color.to_array().map(|value| (value * 255.0) as u8);
    Color32::from_rgb(r, g, b)
}

/// The icons have their own family, as egui's fonts use some of the same code points.
pub(super) fn icon_font(size: f32) -> FontId {
    static FAMILY: std::sync::LazyLock<FontFamily> =
        std::sync::LazyLock::new(|| FontFamily::Name("icons".into()));
    FontId::new(size, FAMILY.clone())
}

pub(super) fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    fonts.font_data.insert(
        "lucide".into(),
        egui::FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES).into(),
    );
    let fallbacks = fonts.families[&FontFamily::Proportional].iter().cloned();
    let icon_fonts = std::iter::once("lucide".to_owned()).chain(fallbacks).collect();
    fonts.families.insert(icon_font(1.0).family, icon_fonts);
    context.set_fonts(fonts);
    for (theme, colors) in [(Theme::Dark, &DARK), (Theme::Light, &LIGHT)] {
        context.style_mut_of(theme, |style| apply(style, colors));
    }
}

fn apply(style: &mut egui::Style, colors: &Colors) {
    let heading = FontId::proportional(17.0);
    style.text_styles = [
        (TextStyle::Body, BODY),
        (TextStyle::Button, BODY),
        (TextStyle::Small, SMALL),
        (TextStyle::Monospace, MONO),
        (TextStyle::Heading, heading),
    ]
    .into();
    style.drag_value_text_style = TextStyle::Monospace;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding, spacing.interact_size) =
        (egui::vec2(6.0, 4.0), egui::vec2(8.0, 3.0), egui::vec2(24.0, 22.0));
    spacing.scroll = egui::style::ScrollStyle {
        floating_width: 4.0,
        dormant_handle_opacity: 0.35,
        ..egui::style::ScrollStyle::floating()
    };

    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color, visuals.faint_bg_color) =
        (colors.panel, colors.panel, colors.sunken, colors.raised);
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(colors.weak), colors.accent);
    (visuals.warn_fg_color, visuals.error_fg_color) = (colors.warning, colors.error);
    (visuals.selection.bg_fill, visuals.selection.stroke) =
        (colors.accent_wash, Stroke::new(1.0, colors.accent));
    visuals.window_stroke = Stroke::new(1.0, colors.line);
    visuals.text_cursor.stroke.color = colors.accent;
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, colors.panel),
        (&mut widgets.inactive, colors.raised),
        (&mut widgets.hovered, colors.hovered),
        (&mut widgets.active, colors.hovered),
        (&mut widgets.open, colors.hovered),
    ];
    for (widget, fill) in states {
        (widget.bg_fill, widget.weak_bg_fill, widget.bg_stroke, widget.expansion) =
            (fill, fill, Stroke::NONE, 0.0);
        (widget.fg_stroke, widget.corner_radius) =
            (Stroke::new(1.0, colors.text), CornerRadius::same(4));
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, colors.line);
}
