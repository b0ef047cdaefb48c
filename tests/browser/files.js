// The files that the tests upload, built in code.

import { createHash } from "node:crypto";
import { zipSync } from "fflate";

const OPEN_XML = "http://schemas.openxmlformats.org";
const FONT = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";

/** @param {Record<string, string | Uint8Array>} entries By their paths. */
export const zip = (entries) =>
  zipSync(Object.fromEntries(Object.entries(entries).map(([path, content]) => [path, Buffer.from(content)])));

/** @param {string} body */
export const docx = (body) =>
  zip({
    "[Content_Types].xml": `<Types xmlns="${OPEN_XML}/package/2006/content-types"><Override PartName="/word/document.xml"
      ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>`,
    "_rels/.rels": `<Relationships xmlns="${OPEN_XML}/package/2006/relationships"><Relationship Id="r1"
      Type="${OPEN_XML}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/></Relationships>`,
    "word/document.xml": `<w:document xmlns:w="${OPEN_XML}/wordprocessingml/2006/main"><w:body>${body}</w:body></w:document>`,
  });

/**
 * @param {string} text
 * @param {number} [headingLevel]
 */
export function paragraph(text, headingLevel) {
  const properties = headingLevel ? `<w:pPr><w:outlineLvl w:val="${headingLevel - 1}"/></w:pPr>` : "";
  return `<w:p>${properties}<w:r><w:t>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</w:t></w:r></w:p>`;
}

/** @param {[name: string, content: string | Uint8Array][]} attachments */
export function mail(attachments) {
  const parts = attachments.map(([name, content]) =>
    [
      "--part",
      `Content-Disposition: attachment; filename="${name}"`,
      "Content-Type: application/octet-stream",
      "Content-Transfer-Encoding: base64",
      "",
      Buffer.from(content).toString("base64"),
    ].join("\r\n"),
  );
  const head = [
    "From: ada@example.test",
    "Subject: Bid",
    "MIME-Version: 1.0",
    "Content-Type: multipart/mixed; boundary=part",
  ];
  return [...head, "", "--part", "", "See within.", ...parts, "--part--", ""].join("\r\n");
}

/**
 * Each page has one line, and no two the same words.
 * @param {number} count
 */
export function longPdf(count) {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const pages = numbers.flatMap((number) => {
    const word = String(number).replace(/\d/g, (digit) => "abcdefghij".charAt(Number(digit)));
    const content = `BT /F 12 Tf 72 400 Td (Lock ${word} is number ${number}.) Tj ET`;
    return [
      `<</Type/Page/Parent 2 0 R/Contents ${2 * number + 2} 0 R>>`,
      `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    ];
  });
  const kids = numbers.map((number) => `${2 * number + 1} 0 R`).join(" ");
  const tree = `<</Type/Pages/Kids[${kids}]/Count ${count}/MediaBox[0 0 612 792]/Resources<</Font<</F${FONT}>>>>>>`;
  return pdf(["<</Type/Catalog/Pages 2 0 R>>", tree, ...pages], "/Root 1 0 R");
}

/**
 * One line of text under the standard security handler's revision 2, the shortest to write (ISO 32000-1, 7.6.3).
 * @param {string} text
 * @param {string} password
 */
export function encryptedPdf(text, password) {
  const padding = Buffer.from("28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a", "hex");
  const padded = Buffer.concat([Buffer.from(password), padding]).subarray(0, 32);
  const id = Buffer.alloc(16, 1);
  const owner = rc4(md5(padded).subarray(0, 5), padded);
  const key = md5(padded, owner, Buffer.from("fcffffff", "hex"), id).subarray(0, 5);
  const keyOfFirstObject = md5(key, Buffer.from([1, 0, 0, 0, 0])).subarray(0, 10);
  const content = rc4(keyOfFirstObject, Buffer.from(`BT /F 12 Tf 72 700 Td (${text}) Tj ET`));
  const objects = [
    `<</Length ${content.length}>>\nstream\n${content.toString("latin1")}\nendstream`,
    `<</Type/Page/Parent 3 0 R/MediaBox[0 0 612 792]/Contents 1 0 R/Resources<</Font<</F${FONT}>>>>>>`,
    "<</Type/Pages/Kids[2 0 R]/Count 1>>",
    "<</Type/Catalog/Pages 3 0 R>>",
    `<</Filter/Standard/V 1/R 2/P -4/O${hex(owner)}/U${hex(rc4(key, padding))}>>`,
  ];
  return pdf(objects, `/Root 4 0 R/Encrypt 5 0 R/ID[${hex(id)}${hex(id)}]`);
}

/**
 * @param {string[]} objects Numbered from 1.
 * @param {string} entries The trailer's.
 */
function pdf(objects, entries) {
  const size = objects.length + 1;
  let [body, table] = ["%PDF-1.4\n", `xref\n0 ${size}\n0000000000 65535 f \n`];
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<</Size ${size}${entries}>>`;
  return Buffer.from(`${body}${table}${trailer}\nstartxref\n${body.length}\n%%EOF\n`, "latin1");
}

/** @param {Buffer} bytes */
const hex = (bytes) => `<${bytes.toString("hex")}>`;

/** @param {...Buffer} parts */
const md5 = (...parts) => createHash("md5").update(Buffer.concat(parts)).digest();

/**
 * Node's OpenSSL no longer offers this cipher.
 * @param {Buffer} key
 * @param {Buffer} data
 */
function rc4(key, data) {
  const state = Buffer.from(Array.from({ length: 256 }, (_, index) => index));
  /** @param {number} index */
  const at = (index) => state.readUInt8(index % 256);
  let j = 0;
  /** @param {number} i @param {number} step */
  const mix = (i, step) => {
    j = (j + at(i) + step) % 256;
    [state[i % 256], state[j]] = [at(j), at(i)];
    return at(at(i) + at(j));
  };
  for (let i = 0; i < 256; i++) mix(i, key.readUInt8(i % key.length));
  j = 0;
  return Buffer.from(data.map((byte, index) => byte ^ mix(index + 1, 0)));
}
