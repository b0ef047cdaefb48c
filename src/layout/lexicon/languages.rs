//! The words that layout knows, by language. Each list is in lower case, with `|` between its entries.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// No entry has more bytes, so longer texts need not be looked up.
const MAX_ENTRY_BYTES: usize = 64;

/// What a word or a phrase can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// Opens the caption of a table.
    Table,
    /// Opens any other caption.
    Figure,
    /// The largest division of a text.
    Part,
    Chapter,
    /// A smaller division. Which of these holds which differs from one legal tradition to the next.
    Section,
    /// A title that sections bear in most kinds of document.
    CustomaryTitle,
    ContentsTitle,
    Abstract,
    /// Opens a remark, also without a colon.
    Alert,
    /// Opens a note below a table or a figure, before a colon.
    Source,
    Keywords,
    /// A numbered statement in mathematics.
    Theorem,
    /// A word that can't end a phrase.
    Joiner,
    /// Says that a title or a caption stands for a second time.
    Continued,
    /// The raised letters of `1st`.
    OrdinalEnding,
    /// Opens or ends the label of a sum.
    Total,
    Page,
    Month,
}

struct Language {
    words: &'static [(Sense, &'static str)],
    /// Ways to count from one.
    counts: &'static [&'static str],
}

const ENGLISH: Language = Language {
    words: &[
        (Sense::Table, "table|tab|exhibit"),
        (Sense::Figure, "figure|fig|chart|diagram|plate|graph|listing|algorithm|scheme|illustration|photo|map"),
        (Sense::Part, "part|book|title|volume"),
        (Sense::Chapter, "chapter|appendix|annex|schedule|attachment|exhibit|addendum"),
        (Sense::Section, "section|sec|article|art|clause|item|§"),
        (
            Sense::CustomaryTitle,
            "acknowledgements|acknowledgments|acknowledgment|appendix|author contributions|author details|\
             authors’ contributions|background|bibliography|competing interests|conclusion|conclusions|\
             conflict of interest|discussion|executive summary|foreword|funding|glossary|introduction|\
             literature cited|materials and methods|methods|preface|references|related work|results|summary",
        ),
        (Sense::ContentsTitle, "contents|table of contents"),
        (Sense::Abstract, "abstract"),
        (Sense::Alert, "note|warning|caution"),
        (Sense::Source, "note|notes|source|sources"),
        (Sense::Keywords, "keywords|index terms"),
        (Sense::Theorem, "theorem|lemma|corollary|proposition|definition|remark"),
        (Sense::Joiner, "and|or|of|the|for|to|in|with|by|on|from|&"),
        (Sense::Continued, "continued|cont|cont'd|cont’d|contd"),
        (Sense::OrdinalEnding, "st|nd|rd|th"),
        (Sense::Total, "total|subtotal"),
        (Sense::Page, "page|p"),
        (Sense::Month, "january|february|march|april|may|june|july|august|september|october|november|december"),
    ],
    counts: &["one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|fifteen|sixteen|\
               seventeen|eighteen|nineteen|twenty"],
};

const GERMAN: Language = Language {
    words: &[
        (Sense::Table, "tabelle"),
        (Sense::Figure, "abbildung|abb|schaubild|grafik"),
        (Sense::Part, "teil|buch"),
        (Sense::Chapter, "kapitel|anhang|anlage"),
        (Sense::Section, "abschnitt|artikel"),
        (Sense::CustomaryTitle, "einleitung|vorwort|ergebnisse|fazit|literatur|literaturverzeichnis|danksagung|anhang"),
        (Sense::ContentsTitle, "inhalt|inhaltsverzeichnis"),
        (Sense::Abstract, "zusammenfassung"),
        (Sense::Alert, "hinweis|warnung|achtung|vorsicht"),
        (Sense::Source, "quelle|quellen|anmerkung|anmerkungen"),
        (Sense::Keywords, "schlüsselwörter|schlagwörter"),
        (Sense::Theorem, "satz"),
        (Sense::Joiner, "und|oder|der|des|für|von|mit|zur|zum|aus"),
        (Sense::Continued, "fortsetzung|forts"),
        (Sense::Total, "summe|gesamt|insgesamt"),
        (Sense::Page, "seite"),
        (Sense::Month, "januar|februar|märz|mai|juni|juli|oktober|dezember"),
    ],
    counts: &["eins|zwei|drei|vier|fünf|sechs|sieben|acht|neun|zehn"],
};

const FRENCH: Language = Language {
    words: &[
        (Sense::Table, "tableau"),
        (Sense::Figure, "graphique|schéma"),
        (Sense::Part, "partie|titre|livre"),
        (Sense::Chapter, "chapitre|annexe"),
        (Sense::CustomaryTitle, "avant-propos|préface|résultats|références|bibliographie|remerciements|glossaire"),
        (Sense::ContentsTitle, "sommaire|table des matières"),
        (Sense::Abstract, "résumé"),
        (Sense::Alert, "remarque|attention|avertissement"),
        (Sense::Keywords, "mots-clés|mots clés"),
        (Sense::Theorem, "théorème|lemme"),
        (Sense::Joiner, "et|ou|de|du|des|pour|par|sur|aux|avec"),
        (Sense::Continued, "suite"),
        (Sense::OrdinalEnding, "er|re|ère|ème|eme"),
        (Sense::Month, "janvier|février|mars|avril|juin|juillet|août|septembre|octobre|novembre|décembre"),
    ],
    counts: &["premier|deuxième|troisième|quatrième|cinquième|sixième|septième|huitième", "première", "1er"],
};

const SPANISH: Language = Language {
    words: &[
        (Sense::Table, "tabla|cuadro"),
        (Sense::Figure, "figura|gráfico|ilustración"),
        (Sense::Part, "parte|título|libro"),
        (Sense::Chapter, "capítulo|anexo|apéndice"),
        (Sense::Section, "sección|artículo|cláusula"),
        (
            Sense::CustomaryTitle,
            "introducción|prólogo|resultados|conclusiones|referencias|bibliografía|agradecimientos",
        ),
        (Sense::ContentsTitle, "índice|contenido|tabla de contenido"),
        (Sense::Abstract, "resumen"),
        (Sense::Alert, "nota|advertencia|precaución"),
        (Sense::Source, "nota|notas|fuente|fuentes"),
        (Sense::Keywords, "palabras clave"),
        (Sense::Theorem, "teorema"),
        (Sense::Joiner, "del|para|por|con|los|las"),
        (Sense::Continued, "continuación"),
        (Sense::Page, "página|pág"),
        (Sense::Month, "enero|febrero|marzo|abril|mayo|junio|julio|agosto|septiembre|octubre|noviembre|diciembre"),
    ],
    counts: &[
        "primero|segundo|tercero|cuarto|quinto|sexto|séptimo|octavo|noveno|décimo",
        "primera|segunda|tercera|cuarta|quinta|sexta|séptima|octava|novena|décima",
    ],
};

const ITALIAN: Language = Language {
    words: &[
        (Sense::Table, "tabella"),
        (Sense::Figure, "grafico"),
        (Sense::Part, "titolo"),
        (Sense::Chapter, "capitolo|capo|allegato|appendice"),
        (Sense::Section, "sezione|articolo"),
        (Sense::CustomaryTitle, "introduzione|premessa|risultati|conclusioni|bibliografia|ringraziamenti"),
        (Sense::ContentsTitle, "indice|sommario"),
        (Sense::Abstract, "riassunto"),
        (Sense::Alert, "avvertenza|attenzione"),
        (Sense::Source, "fonte|fonti"),
        (Sense::Keywords, "parole chiave"),
        (Sense::Joiner, "di|della|delle|dei"),
        (Sense::Continued, "segue|continua"),
        (Sense::Total, "totale"),
        (Sense::Page, "pagina|pag"),
    ],
    counts: &["primo|secondo|terzo|quarto|quinto|sesto|settimo|ottavo|nono|decimo"],
};

const PORTUGUESE: Language = Language {
    words: &[
        (Sense::Table, "tabela|quadro"),
        (Sense::Section, "seção|secção|artigo"),
        (Sense::CustomaryTitle, "introdução|prefácio|conclusão|conclusões|referências|agradecimentos"),
        (Sense::ContentsTitle, "sumário"),
        (Sense::Abstract, "resumo"),
        (Sense::Alert, "atenção|aviso"),
        (Sense::Keywords, "palavras-chave"),
        (Sense::Joiner, "da|dos|das"),
        (Sense::Continued, "continuação"),
    ],
    counts: &["primeiro|segundo|terceiro|quarto|quinto|sexto|sétimo|oitavo|nono|décimo"],
};

const DUTCH: Language = Language {
    words: &[
        (Sense::Table, "tabel"),
        (Sense::Figure, "figuur|afbeelding"),
        (Sense::Part, "deel"),
        (Sense::Chapter, "hoofdstuk|bijlage"),
        (Sense::Section, "afdeling|paragraaf"),
        (Sense::CustomaryTitle, "inleiding|voorwoord|resultaten|conclusie|literatuur"),
        (Sense::ContentsTitle, "inhoud|inhoudsopgave"),
        (Sense::Abstract, "samenvatting"),
        (Sense::Alert, "opmerking|waarschuwing|let op"),
        (Sense::Source, "bron"),
        (Sense::Joiner, "van|voor|het"),
        (Sense::Continued, "vervolg"),
        (Sense::Total, "totaal"),
    ],
    counts: &[],
};

const RUSSIAN: Language = Language {
    words: &[
        (Sense::Table, "таблица|табл"),
        (Sense::Figure, "рисунок|рис"),
        (Sense::Part, "часть"),
        (Sense::Chapter, "глава|приложение"),
        (Sense::Section, "раздел|статья"),
        (Sense::CustomaryTitle, "введение|предисловие|заключение|выводы|литература|список литературы"),
        (Sense::ContentsTitle, "содержание|оглавление"),
        (Sense::Abstract, "аннотация"),
        (Sense::Alert, "примечание|внимание"),
        (Sense::Source, "источник|примечание|примечания"),
        (Sense::Keywords, "ключевые слова"),
        (Sense::Theorem, "теорема|лемма"),
        (Sense::Joiner, "и|или|для|по|на|от"),
        (Sense::Continued, "продолжение"),
        (Sense::Total, "итого|всего"),
        (Sense::Page, "страница|стр"),
    ],
    counts: &["первая|вторая|третья|четвертая|пятая|шестая|седьмая|восьмая|девятая|десятая"],
};

const CHINESE: Language = Language {
    words: &[
        (Sense::Table, "表"),
        (Sense::Figure, "图|圖"),
        (Sense::Part, "部|编|編|篇"),
        (Sense::Chapter, "章|附件|附录|附錄"),
        (Sense::Section, "节|節|条|條"),
        (Sense::CustomaryTitle, "前言|引言|结论|参考文献|致谢|附录"),
        (Sense::ContentsTitle, "目录|目錄"),
        (Sense::Abstract, "摘要"),
        (Sense::Source, "注|资料来源|数据来源"),
        (Sense::Continued, "续"),
        (Sense::Total, "合计|小计|合計|小計"),
    ],
    counts: &["一|二|三|四|五|六|七|八|九"],
};

const JAPANESE: Language = Language {
    words: &[
        (Sense::Figure, "図"),
        (Sense::Chapter, "付録|別紙|別添"),
        (Sense::CustomaryTitle, "はじめに|おわりに|まとめ|謝辞"),
        (Sense::ContentsTitle, "目次"),
        (Sense::Abstract, "要旨"),
        (Sense::Source, "出典|出所"),
        (Sense::Continued, "続き"),
    ],
    counts: &[],
};

const KOREAN: Language = Language {
    words: &[
        (Sense::Table, "표"),
        (Sense::Figure, "그림"),
        (Sense::Part, "편"),
        (Sense::Chapter, "장|부록|별첨"),
        (Sense::Section, "절|조"),
        (Sense::CustomaryTitle, "서론|결론|참고문헌"),
        (Sense::ContentsTitle, "목차|차례"),
        (Sense::Abstract, "초록"),
        (Sense::Source, "자료|출처"),
        (Sense::Continued, "계속"),
        (Sense::Total, "합계|소계"),
    ],
    counts: &[],
};

/// A word that two languages share stands under the first.
const LANGUAGES: [Language; 11] =
    [ENGLISH, GERMAN, FRENCH, SPANISH, ITALIAN, PORTUGUESE, DUTCH, RUSSIAN, CHINESE, JAPANESE, KOREAN];

/// What is known of a word or a phrase, in any of the languages.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    senses: u32,
    /// The number that it spells out.
    pub number: Option<u32>,
}

impl Entry {
    pub fn is(self, sense: Sense) -> bool {
        self.senses & 1 << sense as u32 != 0
    }
}

static ENTRIES: LazyLock<FxHashMap<&str, Entry>> = LazyLock::new(|| {
    let mut entries: FxHashMap<&str, Entry> = FxHashMap::default();
    for language in LANGUAGES {
        for &(sense, words) in language.words {
            words.split('|').for_each(|word| entries.entry(word).or_default().senses |= 1 << sense as u32);
        }
        for (word, number) in language.counts.iter().flat_map(|count| count.split('|').zip(1..)) {
            entries.entry(word).or_default().number = Some(number);
        }
    }
    entries
});

/// Looks up a word or a phrase in any letter case.
pub fn look_up(text: &str) -> Entry {
    if text.len() > MAX_ENTRY_BYTES {
        return Entry::default();
    }
    let entry = if text.is_ascii() {
        let mut buffer = [0; MAX_ENTRY_BYTES];
        let lower = &mut buffer[..text.len()];
        lower.copy_from_slice(text.as_bytes());
        lower.make_ascii_lowercase();
        str::from_utf8(lower).ok().and_then(|lower| ENTRIES.get(lower))
    } else {
        ENTRIES.get(text.to_lowercase().as_str())
    };
    entry.copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_found_in_capitals_too() {
        for (sense, words) in LANGUAGES.iter().flat_map(|language| language.words) {
            for word in words.split('|') {
                assert!(word == word.trim() && look_up(&word.to_uppercase()).is(*sense), "{word:?}");
            }
        }
    }
}
