//! What happens to the name that is typed into a dialog for saving.

use super::*;
use crate::app::command::Question;
use crate::app::task::Task;
use crate::formats::registry;

impl Window {
    /// Answers a dialog with a name in the test's folder, and gives the message that follows.
    fn save_as(&mut self, question: Question, name: &str) -> Result<String, String> {
        let (tab, path) = (self.tab().id, self.folder.path().join(name));
        self.state_mut().notice = None;
        self.state_mut().save_as(tab, question, path);
        self.until(|window| window.state().notice.is_some());
        self.state().notice.as_ref().unwrap().text.clone()
    }

    fn read(&self, name: &str) -> Option<Vec<u8>> {
        std::fs::read(self.folder.path().join(name)).ok()
    }
}

fn export() -> Question {
    Question::Export(registry::writers().next().unwrap())
}

#[test]
fn a_name_in_a_format_that_cannot_be_written_is_refused() {
    let mut window = Window::with_rig();
    assert!(window.save_as(export(), "rig.bvh").is_err());
    assert_eq!(window.read("rig.bvh").unwrap(), RIG.as_bytes());

    for (question, name, advice) in [
        (
            export(),
            "hero.fbx",
            "must end in .glb, .gltf, .dmf, .dmx, .bsk, .ban, .bvh, .skel or .anim",
        ),
        (Question::SavePicture, "shot.jpg", "must end in .png or .gif"),
        (Question::SaveFilm, "walk.mp4", "must end in .png or .gif"),
    ] {
        assert!(window.save_as(question, name).unwrap_err().contains(advice), "{name}");
        assert!(window.read(name).is_none() && window.state().picture_order.is_none());
    }
}

#[test]
fn the_typed_extension_picks_the_format_and_none_means_the_usual_one() {
    let mut window = Window::with_rig();
    for (typed, written, start) in [("a.DMX", "a.DMX", "DMX"), ("b", "b.glb", "glTF")] {
        window.save_as(export(), typed).unwrap();
        assert!(window.read(written).unwrap().starts_with(start.as_bytes()));
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_in_any_tab_is_never_replaced() {
    let mut window = Window::empty();
    window.open(&[("man.dmf", &sample("mannequin.dmf"))]);
    window.open(&[("rig.bvh", RIG.as_bytes())]);
    std::os::unix::fs::symlink("rig.bvh", window.folder.path().join("link.glb")).unwrap();
    for name in ["man.dmf", "link.glb"] {
        assert!(window.save_as(export(), name).unwrap_err().contains("it is open"));
    }
    assert_eq!(window.read("man.dmf").unwrap(), sample("mannequin.dmf"));
    assert_eq!(window.read("rig.bvh").unwrap(), RIG.as_bytes());
}

#[test]
fn a_panic_in_a_worker_is_told() {
    let mut window = Window::empty();
    let task = Task::spawn(&window.state().waker, "Writing a.glb", |_| panic!("{} is odd", 3));
    window.state_mut().writes.push(Some(task));
    window.until(|window| window.state().writes.is_empty() && window.state().notice.is_some());
    window.settle();
    assert!(window.has("Writing a.glb stopped because of a fault in Bonescope: 3 is odd"));
}
