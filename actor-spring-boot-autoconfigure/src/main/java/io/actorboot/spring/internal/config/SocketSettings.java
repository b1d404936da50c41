package io.actorboot.spring.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.io.Framing;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Servers whose clients go to components.
 *
 * @param tcp TCP servers that pass their clients to components. Each server needs a port and a target component.
 * @param udp UDP sockets that pass their datagrams to components. Each socket needs a port and a target component.
 */
public record SocketSettings(
        @DefaultValue List<Tcp> tcp, @DefaultValue List<Udp> udp) {

    /** One entry of {@code actor.sockets.tcp}. A null value means that the server's default applies. */
    public record Tcp(
            @Nullable String name,
            @DefaultValue("127.0.0.1") String host,
            @Nullable Integer port,
            @Nullable String target,
            @DefaultValue List<String> targets,
            @Nullable FramingSettings framing,
            @Nullable Integer maxConnections,
            @Nullable DataSize writeBuffer,
            @Nullable Duration keepAlive,
            @Nullable String keepAliveText,
            @Nullable Duration keepAliveAfter,
            @Nullable String sslBundle,
            @DefaultValue("false") boolean clientAuth) {}

    /** One entry of {@code actor.sockets.udp}. */
    public record Udp(
            @Nullable String name,
            @DefaultValue("127.0.0.1") String host,
            @Nullable Integer port,
            @Nullable String target) {}

    /** How a TCP stream is split into messages. Each type accepts only its own keys. */
    public record FramingSettings(
            @DefaultValue("raw") FramingType type,
            @Nullable Charset charset,
            @Nullable String delimiter,
            @Nullable Integer length,
            @Nullable Integer lengthBytes,
            @Nullable Integer lengthOffset,
            @Nullable Integer headerSize,
            @Nullable Boolean countsHeader,
            @Nullable DataSize maxSize) {

        /** Throws {@link IllegalArgumentException} if the settings are not valid. */
        public Framing toFraming() {
            checkKeys();
            Charset text = requireNonNullElse(charset, UTF_8);
            Framing framing = switch (type) {
                case RAW -> Framing.raw();
                case LINES -> Framing.lines(text);
                case DELIMITED -> Framing.delimited(needed(delimiter, "delimiter"), text);
                case FIXED -> Framing.fixed(needed(length, "length"));
                case LENGTH_PREFIXED -> Framing.lengthPrefixed(needed(lengthBytes, "length-bytes"));
                case HEADER ->
                    Framing.header(
                            needed(headerSize, "header-size"),
                            requireNonNullElse(lengthOffset, 0),
                            needed(lengthBytes, "length-bytes"),
                            requireNonNullElse(countsHeader, false));
            };
            return maxSize == null ? framing : framing.withMaxSize(Math.clamp(maxSize.toBytes(), 0, Integer.MAX_VALUE));
        }

        private <T> T needed(@Nullable T value, String key) {
            if (value == null) {
                throw new IllegalArgumentException("the framing " + type + " needs " + key);
            }
            return value;
        }

        private void checkKeys() {
            only(charset, "charset", FramingType.LINES, FramingType.DELIMITED);
            only(delimiter, "delimiter", FramingType.DELIMITED);
            only(length, "length", FramingType.FIXED);
            only(lengthBytes, "length-bytes", FramingType.LENGTH_PREFIXED, FramingType.HEADER);
            only(lengthOffset, "length-offset", FramingType.HEADER);
            only(headerSize, "header-size", FramingType.HEADER);
            only(countsHeader, "counts-header", FramingType.HEADER);
        }

        private void only(@Nullable Object value, String key, FramingType... types) {
            if (value != null && !List.of(types).contains(type)) {
                throw new IllegalArgumentException(
                        "framing." + key + " is for the type " + List.of(types) + ", not " + type);
            }
        }
    }

    /** The kinds of framing that need no code. */
    public enum FramingType {
        RAW,
        LINES,
        DELIMITED,
        FIXED,
        LENGTH_PREFIXED,
        HEADER;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
