package io.actorboot.observer.spi;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of the Observer page. */
public final class ObserverFiles {

    private static final String OWN_FOLDER = "/io/actorboot/observer/";
    private static final String UPLOT_FOLDER = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> WEBJAR_FILES =
            Map.of("uplot.js", UPLOT_FOLDER + "uPlot.esm.js", "uplot.css", UPLOT_FOLDER + "uPlot.min.css");
    private static final Pattern NAME = Pattern.compile("[a-z-]{1,40}\\.(js|css|svg)");
    private static final Map<String, String> CONTENT_TYPES =
            Map.of("js", "text/javascript;charset=UTF-8", "css", "text/css;charset=UTF-8", "svg", "image/svg+xml");

    private ObserverFiles() {}

    /** Returns the HTML page, which loads the other files from the given folder beside it. */
    public static File page(String folder) {
        String html = new String(read(OWN_FOLDER + "index.html").orElseThrow(), StandardCharsets.UTF_8);
        String escaped = URLEncoder.encode(folder, StandardCharsets.UTF_8).replace("+", "%20");
        return new File(
                "text/html;charset=UTF-8", html.replace("FOLDER", escaped).getBytes(StandardCharsets.UTF_8));
    }

    /** Returns the script, style sheet or icon that has this name, if there is one. */
    public static Optional<File> find(String name) {
        Matcher valid = NAME.matcher(name);
        if (!valid.matches()) {
            return Optional.empty();
        }
        return read(WEBJAR_FILES.getOrDefault(name, OWN_FOLDER + name))
                .map(content -> new File(requireNonNull(CONTENT_TYPES.get(valid.group(1))), content));
    }

    private static Optional<byte[]> read(String path) {
        try (InputStream in = ObserverFiles.class.getResourceAsStream(path)) {
            return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * One file.
     *
     * @param contentType what to serve it as
     * @param content its bytes
     */
    @SuppressWarnings("ArrayRecordComponent") // it is written once, and never compared
    public record File(String contentType, byte[] content) {}
}
