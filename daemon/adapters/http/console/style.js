// How new text looks: as large as fits, wrapped and centred, and in pages if it is too long.

export const FITTED = {font: "auto", wrap: true, proportional: true, align: "center", valign: "middle", scroll: "page"};
