/** A bar chart of each row's ratios, as SVG. */
export function chart(results) {
  const [left, top, rowHeight, width] = [290, 46, 38, 780];
  const scale = (width - left - 60) / Math.max(...results.flatMap(({ write, read }) => [write, read]));
  const height = top + results.length * rowHeight + 26;
  const text = (x, y, content, more = "") => `<text x="${x.toFixed(0)}" y="${y}" ${more}>${content}</text>`;
  const bar = (ratio, y, color) =>
    `<rect x="${left}" y="${y}" width="${(ratio * scale).toFixed(0)}" height="14" fill="${color}"/>${text(left + Math.max(1, ratio) * scale + 6, y + 12, `${ratio.toFixed(1)}×`)}`;
  const rows = results.map(({ name, write, read }, i) => {
    const y = top + i * rowHeight;
    return (
      text(left - 10, y + 19, name.replaceAll("`", ""), 'text-anchor="end"') +
      bar(write, y, "#2563eb") +
      bar(read, y + 15, "#d97706")
    );
  });
  const peerLine = (left + scale).toFixed(0);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#111827">
<rect width="${width}" height="${height}" fill="#fff"/>
${text(left, 26, 'Times as fast as the peer: <tspan fill="#2563eb">■ write</tspan> <tspan fill="#d97706">■ read</tspan>', 'font-size="15"')}
${rows.join("\n")}
<path d="M${peerLine} ${top - 6}V${height - 24}" stroke="#111827" stroke-dasharray="3 3"/>${text(left + scale, height - 9, "the peer", 'text-anchor="middle"')}
</svg>
`;
}
