// The parts of the service's answers that the page reads. /openapi.json describes all of them.

export interface Problem {
  detail: string;
  code?: string;
  requestId?: string;
}

export interface Message {
  type: "warning" | "error";
  code: string;
  message: string;
  page?: number;
  file?: string;
}

export interface LeftOut {
  errors: { file: string; code: string; detail: string }[];
  skipped?: { path: string; reason: string }[];
  messages?: Message[];
}

export interface ScanEntry {
  type: string;
  path: string;
  words: number;
  pages: number;
  sheets: number;
  rows: number;
  cells: number;
  slides: number;
  size: number;
}

export interface Scan extends LeftOut {
  documents: { files: ScanEntry[] };
  code?: { Name: string; Count: number; Lines: number; Blank: number; Comment: number; Code: number }[];
}

export interface Heading {
  title: string;
  number?: string;
  level: number;
  startChar: number;
  endChar: number;
  startPage?: number;
  attachment?: { name: string };
  children: Heading[];
}

export interface Structure {
  file: string;
  nodes: Heading[];
  format: string;
  source: string;
  pageMappings: PageMapping[];
  content: string;
  pagesEstimated: boolean;
  messages: Message[];
}

export interface PageMapping {
  pageNumber: number;
  startChar: number;
  endChar: number;
}

export type Box = Record<"page" | "left" | "top" | "right" | "bottom", number>;

export interface Chunk {
  index: number;
  context: string;
  tokens: number;
  startChar: number;
  endChar: number;
  startPage?: number;
  endPage?: number;
  attachment?: string;
  boxes?: Box[];
}

export interface Table {
  tableIndex: number;
  location: string | null;
  caption?: string;
  rowCount: number;
  columnCount: number;
  headers: string[] | null;
  rows: { index: number; cells: Cell[] }[];
  truncated: boolean;
}

export interface Cell {
  value: string;
  colSpan?: number;
  rowSpan?: number;
}

export interface Facts {
  properties: Record<string, string>;
  riskFlags: Record<string, boolean>;
  attachments?: { name: string; size: number; format?: string }[];
}

export interface Sheet {
  name: string;
  visibility: string;
  usedRange: string | null;
  rectangularRangeCellCount: number;
  nonEmptyCellCount: number;
  formulaCellCount: number;
  fullTokenEstimate: number;
  headerSelection: { rowNumber: number | null };
  schema: { truncated: boolean; columns: Column[] };
  sample: { truncatedRows: boolean; rows: { rowNumber: number; values: Record<string, string> }[] };
}

export interface Column {
  letter: string;
  name: string;
  dominantType: string;
  nonEmptyCount: number;
  nonEmptyRatio: number;
  examples: string[];
}

export interface Slide {
  index: number;
  title: string | null;
  words: number;
  hidden: boolean;
  notePreview: string | null;
}

export interface Place {
  name: string;
  relativePath: string;
  line?: number;
}

export interface CodeNode extends Place {
  id: string;
  type: string;
  containerName?: string;
  signature?: string;
  external?: boolean;
}

export interface Relation {
  from: CodeNode;
  to?: CodeNode;
  edge: { status: "resolved" | "ambiguous" | "unresolved"; line?: number; targetName?: string; candidates?: Place[] };
}

interface CodeAnswer<Results> extends LeftOut {
  results: Results;
  stats: { filesIndexed: number };
}

interface Envelope<Results> {
  results: Results & { messages: Message[] };
}

/** Each call's answer, by its route and, for the one route that has them, its command. */
export interface Answers {
  scan: Scan;
  structure: { structures: Structure[] };
  chunk: Envelope<{ chunks: Chunk[]; pagesEstimated: boolean }>;
  "table/inspect": Envelope<{ tables: Table[]; notes: string[] }>;
  "sheet/inspect": Envelope<{ workbook: Facts; sheets: Sheet[] } & Pick<Facts, "attachments">>;
  "doc/inspect": Envelope<
    Facts & {
      contentStats: Record<"words" | "pages" | "paragraphs" | "tables" | "images", number> & {
        pagesEstimated: boolean;
      };
      structure: { headingCount: number } | null;
      runningText: string[];
      fullTokenEstimate: number;
    }
  >;
  "slide/inspect": Envelope<
    Facts & {
      contentStats: Record<"slides" | "words" | "totalImages" | "totalTables" | "totalCharts", number>;
      slideInventory: Slide[];
      fullTokenEstimate: number;
    }
  >;
  "code/query?command=find.type": CodeAnswer<{ node: CodeNode }[]>;
  "code/query?command=find.pattern": CodeAnswer<{ node: CodeNode }[]>;
  "code/query?command=analyze.calls": CodeAnswer<Relation[]>;
  "code/query?command=analyze.callers": CodeAnswer<Relation[]>;
}
