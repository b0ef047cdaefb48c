// The curl command for a request, safe to paste into a POSIX shell whatever the file is called.

/**
 * Secrets stand as shell variables, so that the command can be shared.
 * @param {URL} url
 * @param {string} fileName
 * @param {{hasKey: boolean, hasPassword: boolean}} secrets
 */
export function curl(url, fileName, { hasKey, hasPassword }) {
  const words = [
    "curl",
    hasKey && '-H "X-Api-Key: $DOCSCOPE_API_KEY"',
    hasPassword && '--form-string "password=$PASSWORD"',
    `-F ${forShell(`file=@${forCurl(fileName)}`)}`,
    forShell(url.href),
  ];
  return words.filter(Boolean).join(" ");
}

/**
 * curl reads `;` and `,` in a bare name as its own syntax.
 * @param {string} name
 */
const forCurl = (name) => (/[;,"\\]|^\s|\s$/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name);

/** @param {string} word */
const forShell = (word) => (/^[\w@=:/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
