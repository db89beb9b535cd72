//! Recognises month names in the main European languages.

use std::collections::HashMap;
use std::sync::LazyLock;

/// The names are listed without accents. Any start of three letters or more stands for its month,
/// unless two months share it.
const NAMES: [&str; 20] = [
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april mai juni juli august september oktober november desember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti september oktober november december",
    "jan feb mrz apr mai jun jul aug sep okt nov dez",
    "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesakuuta heinakuuta elokuuta \
     syyskuuta lokakuuta marraskuuta joulukuuta",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien \
     pazdziernik listopad grudzien",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia \
     pazdziernika listopada grudnia",
    "leden unor brezen duben kveten cerven cervenec srpen zari rijen listopad prosinec",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie \
     octombrie noiembrie decembrie",
    "januar februar marcius aprilis majus junius julius augusztus szeptember \
     oktober november december",
    "ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
];

/// A start that two months share maps to `None`.
static BY_START: LazyLock<HashMap<&'static str, Option<u32>>> = LazyLock::new(|| {
    let names = || {
        NAMES
            .iter()
            .flat_map(|language| language.split(' ').zip(1..))
    };
    let mut table: HashMap<&str, Option<u32>> = HashMap::new();
    for (name, month) in names() {
        let starts = name.char_indices().skip(3).map(|(end, _)| &name[..end]);
        for start in starts.chain([name]) {
            let meaning = table.entry(start).or_insert(Some(month));
            if *meaning != Some(month) {
                *meaning = None;
            }
        }
    }

    // A whole name beats the start of another, and "mar" is March in every language but Finnish.
    for (name, month) in names().chain([("mar", 3)]) {
        table.insert(name, Some(month));
    }
    table
});

fn unaccented(word: &str) -> String {
    const ACCENTED: [(&str, char); 12] = [
        ("àáâãäåą", 'a'),
        ("çćč", 'c'),
        ("èéêëęě", 'e'),
        ("ğ", 'g'),
        ("ìíîïı", 'i'),
        ("ñń", 'n'),
        ("òóôõöø", 'o'),
        ("ř", 'r'),
        ("śşš", 's'),
        ("ùúûü", 'u'),
        ("ý", 'y'),
        ("źżž", 'z'),
    ];
    let plain = |letter: char| {
        ACCENTED
            .iter()
            .find(|(forms, _)| !letter.is_ascii() && forms.contains(letter))
            .map_or(letter, |(_, plain)| *plain)
    };
    word.chars()
        .flat_map(char::to_lowercase)
        .map(plain)
        .collect()
}

/// Returns the month that a word names, from 1 to 12.
pub fn number(word: &str) -> Option<u32> {
    *BY_START.get(unaccented(word.trim_end_matches('.')).as_str())?
}

/// Returns the first month of a quarter written as Q3.
pub fn of_quarter(word: &str) -> Option<u32> {
    let quarter: u32 = word.strip_prefix(['Q', 'q'])?.parse().ok()?;
    (1..=4).contains(&quarter).then(|| quarter * 3 - 2)
}

/// Reads a Roman numeral in lower case, from 1 to 12.
pub fn roman(word: &str) -> Option<u32> {
    "i ii iii iv v vi vii viii ix x xi xii"
        .split(' ')
        .zip(1..)
        .find(|(numeral, _)| *numeral == word)
        .map(|(_, month)| month)
}
