package ordinate.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import ordinate.solver.Status;
import org.jspecify.annotations.Nullable;

/** The frame of a report: its heading and warnings, then sections, then the times and the parameters. */
public final class Page {
    private static final int LONGEST_TEXT = 400;
    private static final int MOST_WARNINGS = 20;

    private final RunFacts facts;
    private final StringBuilder html = new StringBuilder();
    private final StringBuilder sections = new StringBuilder();

    /** @param headlines a few short facts, the most important first */
    public Page(RunFacts facts, List<String> headlines) {
        this.facts = facts;
        html.append(
                        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")
                .append(
                        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">")
                .append("<title>Ordinate ")
                .append(facts.command())
                .append("</title><style>")
                .append(style())
                .append("</style></head><body><main>\n")
                .append("<h1>Ordinate ")
                .append(facts.command())
                .append("</h1><p class=\"input\">")
                .append(escape(String.join(", ", facts.inputs())))
                .append("</p><ul class=\"headlines\">");
        headlines.forEach(line -> html.append("<li>").append(escape(line)).append("</li>"));
        html.append("</ul>\n");
        facts.warnings().stream()
                .limit(MOST_WARNINGS)
                .forEach(warning -> html.append("<p class=\"warning\">")
                        .append(escape(warning))
                        .append("</p>\n"));
    }

    /** A remark under the heading. */
    void note(String text) {
        html.append("<p class=\"note\">").append(escape(text)).append("</p>\n");
    }

    private static String style() {
        try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream("/ordinate/report.css"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Text that is safe inside an element or an attribute, and not endless. */
    static String escape(String text) {
        return Format.clip(text, LONGEST_TEXT)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** @param body markup that this package made */
    void section(String title, String caption, String body) {
        sections.append(body.contains("<table class=\"wide\"") ? "<section class=\"wide\"><h2>" : "<section><h2>")
                .append(escape(title))
                .append("</h2>")
                .append(caption.isEmpty() ? "" : "<p>" + escape(caption) + "</p>")
                .append(body)
                .append("</section>\n");
    }

    static String table(List<String> header, List<? extends List<? extends @Nullable Object>> rows) {
        StringBuilder table = new StringBuilder(
                "<div class=\"scroll\"><table class=\"" + (header.size() > 4 ? "wide" : "narrow") + "\"><thead><tr>");
        for (int k = 0; k < header.size(); k++) {
            int column = k;
            table.append(
                            rows.stream().anyMatch(row -> row.get(column) instanceof Number)
                                    ? "<th class=\"number\">"
                                    : "<th>")
                    .append(escape(header.get(k)))
                    .append("</th>");
        }
        table.append("</tr></thead><tbody>");
        for (List<? extends @Nullable Object> row : rows) {
            table.append(row.stream().map(Page::cell).collect(Collectors.joining("", "<tr>", "</tr>\n")));
        }
        return table.append("</tbody></table></div>").toString();
    }

    private static String cell(@Nullable Object value) {
        String kind = value instanceof Status status
                ? (status.isOptimal() ? "good" : "bad")
                : value instanceof Number ? "number" : "text";
        return "<td class=\"" + kind + "\">" + escape(Format.clip(Format.value(value), 200)) + "</td>";
    }

    /** The whole page. */
    public String finish() {
        if (!facts.seconds().isEmpty()) {
            section(
                    "Where the time went",
                    "Seconds on the driver's clock, by stage.",
                    Bars.svg(
                            List.copyOf(facts.seconds().keySet()),
                            facts.seconds().values().stream()
                                    .mapToDouble(Double::doubleValue)
                                    .toArray()));
        }
        section(
                "Parameters",
                "",
                table(
                        List.of("name", "value"),
                        facts.parameters().entrySet().stream()
                                .map(entry -> List.of(entry.getKey(), Format.value(entry.getValue())))
                                .toList()));
        String versions = facts.versions().entrySet().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue())
                .collect(Collectors.joining(", "));
        return html + "<div class=\"sections\">" + sections + "</div><footer>" + escape(versions)
                + "</footer></main></body></html>\n";
    }
}
