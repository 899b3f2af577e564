// Both clients must put a class in the same collection, so these follow the official client even where English differs.

const UNCOUNTABLE =
  'advice|agenda|aid|aircraft|alcohol|ammo|anime|audio|bison|blood|buffalo|butter|carp|cash|chassis|chess|clothing|' +
  'cod|commerce|debris|elk|energy|equipment|expertise|(firm|hard|soft)ware|fun|garbage|health|(home|house)work|' +
  'information|justice|labour|literature|machinery|mail|manga|media|moose|mud|music|personnel|police|pollution|rain|' +
  'research|rice|salmon|shrimp|staff|traffic|transportation|trout|tuna|wealth|welfare|wildlife|dice|feet|geese|teeth';

/** The first pattern that matches the lower-cased name wins: its last group, if any, gives way to the ending. */
const ENDINGS: [pattern: RegExp, ending: string][] = [
  [new RegExp(`^(?:${UNCOUNTABLE})()$`), ''],
  [/(?:deer|fish|sheep|pox|pok[eé]mon|o[iu]s|[^aeiou]ese|[iu]am|eaux|people|children|men|[^ -~])$/, ''],
  [/^gen(us)$/, 'era'],
  [/^(?:human|proof)$|e[mn]u(s?)$/, 's'],
  [/^(?:schema|stigma|dogma|lemma)$/, 'ta'],
  [/^(?:echo|volcano|tornado|torpedo)$|(?:her|at|gr)o$/, 'es'],
  [/^ox$/, 'en'],
  [/^quiz$/, 'zes'],
  [/^di(e)$/, 'ce'],
  [/^f(oot)$/, 'eet'],
  [/^t(ooth)$/, 'eeth'],
  [/^g(oose)$/, 'eese'],
  [/\b[ml](ouse|ice)$/, 'ice'],
  [/m(an)$/, 'en'],
  [/child$/, 'ren'],
  [/pe(rson)$/, 'ople'],
  [/(?:matr|cod|vert|ind|append)([ie]x)$/, 'ices'],
  [/(?:x|ch|s[sh]|zz)$/, 'es'],
  [/(?:[^ch][ieo][ln](ey)|(?:[^aeiouy]|qu)(y))$/, 'ies'],
  [/(?:(?:kni|[wl]i)(fe)|(?:^thie|ar|l|e[ao]|oa|hoo)(f))$/, 'ves'],
  [/(?:s|ax|test)(is)$/, 'es'],
  [/(?:phenomen|criteri|hedr|automat)(on|a)$/, 'a'],
  [/(?:dat|agend|addend|millenni|bacteri|strat|errat|ov|symposi|curricul|quor)(um|a)$/, 'a'],
  [/(?:alumn|alg|vertebr)a(e?)$/, 'e'],
  [/(?:alumn|syllab|vir|radi|nucle|fung|cact|stimul|termin|foc|loc|strat)(us|i)$/, 'i'],
  [/(?:alias|[^ao]us|t[lm]as|gas|ris)$/, 'es'],
  [/s$/, ''],
];

/** The plural of a class name, as the official client forms it: `Company` gives `Companies`, `UserDTO` `UserDTOS`. */
export function plural(name: string): string {
  const lower = name.toLowerCase();
  const [pattern, ending] = ENDINGS.find(([pattern]) => pattern.test(lower)) ?? [/$/, 's'];
  const dropped =
    pattern
      .exec(lower)
      ?.slice(1)
      .findLast((group) => group !== undefined) ?? '';
  return name.slice(0, name.length - dropped.length) + (/\p{Lu}$/u.test(name) ? ending.toUpperCase() : ending);
}
