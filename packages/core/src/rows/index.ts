// Rows of text to JavaScript values and back, and the aggregates of groups of rows.

