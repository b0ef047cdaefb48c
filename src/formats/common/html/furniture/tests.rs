//! Small pages, and what is left of each.

use crate::formats::{ReadOptions, read_document};
use crate::model::{Budget, Input, text_of};

/// The text and the running text of a page, in which `MENU`, `STORY` and `TALK` stand for their like.
fn main_content(body: &str) -> (String, Vec<String>) {
    let menu = "<a href='/a'>Home</a> <a href='/b'>News</a> <a href='/c'>Jobs</a>";
    let prose = "<p>The harbour has forty new berths, and the dredger has left for the north after two long winters of work.</p>";
    let talk = "<div class=comment><p>I have kept a boat there for years, and I would say that it was high time for all of this.</div>";
    let body = body.replace("MENU", menu).replace("STORY", &prose.repeat(3)).replace("TALK", &talk.repeat(12));
    let input = Input::new("a.html", format!("<!doctype html>{body}").into());
    let options = ReadOptions { main_content: true, ..ReadOptions::default() };
    let document = read_document(&input, &options, &Budget::default()).unwrap();
    (text_of(&document.blocks), document.running_text)
}

#[test]
fn main_content_leaves_out_menus_notices_and_the_footer_and_lists_them() {
    let (text, running) =
        main_content("<div class='cookieBar'>Accept?</div><div>MENU</div><h1>Berths</h1>STORY<footer>Imprint</footer>");
    assert!(text.starts_with("Berths\nThe harbour") && text.ends_with("work."), "{text}");
    assert_eq!(running, ["Accept?", "Home News Jobs", "Imprint"]);
}

#[test]
fn main_content_never_loses_the_article() {
    for page in [
        "<nav>MENU STORY",
        "<div class='with-sidebar modal'>STORY</div>",
        "<main>Hello</main><div>STORY</div>",
        "<aside>STORY</aside>",
    ] {
        assert_eq!(main_content(page).0.matches("forty new berths").count(), 3, "{page}");
    }
    assert_eq!(main_content("<h1>Index</h1><div>MENU</div>").0, "Index\nHome News Jobs");
}

#[test]
fn what_surrounds_an_article_goes_with_its_headings() {
    for noise in [
        "<section id=comments><h2>12 replies</h2>TALK</section>",
        "<div id=respond><h3>Leave a reply</h3><form><label>Name</label><textarea></textarea></form></div>",
        "<div class=share>Share this <a href='/x'><svg/></a><a href='/y'><svg/></a></div>",
        "<div><button>Like</button><button>Save</button></div>",
        "<div><h2>Read next</h2><div><h3><a href='/x'>Tides</a></h3>Monday<h3><a href='/y'>Fog</a></h3></div></div>",
        "<h2>Most read</h2><nav>MENU</nav>",
        "<form>Get our letter <input type=email></form>",
    ] {
        let (text, _) = main_content(&format!("<div><h1>Berths</h1>STORY</div>{noise}"));
        assert!(text.ends_with("work."), "{noise}: {text}");
    }
}

#[test]
fn the_labels_of_a_gallery_go_and_its_caption_stays() {
    let gallery =
        "<div class=gallery><div class=gallery-buttons><div>Autoplay</div><div>Close</div></div>The quay</div>";
    let (text, running) = main_content(&format!("<article>STORY{gallery}STORY</article>"));
    assert!(text.contains("The quay"), "{text}");
    assert_eq!(running, ["Autoplay Close"]);
}

#[test]
fn links_that_skip_or_edit_are_no_part_of_a_heading() {
    let page = "<a class=skip-link href='#a'>Skip</a><h1>Berths<span class=mw-editsection>[edit]</span></h1>STORY";
    assert!(main_content(page).0.starts_with("Berths\nThe harbour"));
}

#[test]
fn what_only_looks_like_furniture_stays() {
    for page in [
        "<h1>Thread</h1><div id=comments>TALK<div class=comment>KEPT</div></div>",
        "<h1>Manual</h1><section>STORY STORY STORY</section><section id=comments>KEPT STORY</section>",
        "<h1>Manual</h1><section>STORY STORY STORY</section><section id=cookies>KEPT STORY</section>",
        "<h1>Berths</h1>STORY<div class='body has-comments'>KEPT STORY<div id=comments>TALK</div></div>",
        "<div><h1>Berths</h1>STORY<ul><li>MENU<li><a href='/k'>KEPT</a></ul></div>",
        "<div><h1>Berths</h1>STORY</div><table><tr><th>Port<tr><td>MENU <a href='/k'>KEPT</a></table>",
        "<article>STORY<header><h2><a href='#k'>KEPT</a></h2></header>STORY</article>",
        "<article>STORY<div class=social><blockquote>KEPT <a href='/a'>@a</a> <a href='/b'>1</a></blockquote></div></article>",
        "<article>STORY<h3><button>KEPT</button></h3><h3><button>Why?</button></h3></article>",
        &format!(
            "<main><div><h1>Papers</h1>STORY</div><div>{}</div></main>",
            "<h3><a href='/k'>KEPT for all</a></h3>".repeat(40)
        ),
        "<h1>Manual</h1>STORY<section id=controls><h2>Keys</h2><ul><li>KEPT</ul></section>STORY",
        "<h1>Syntax</h1>STORY<div id=line-comment><div class=comment>KEPT</div><div class=comment>two</div></div>",
        "<div><h1>Soup</h1>STORY</div><div><h2>You need</h2><ul><li>KEPT<li>salt</ul></div>",
    ] {
        assert!(main_content(page).0.contains("KEPT"), "{page}");
    }
}
