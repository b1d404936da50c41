package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.io.Framing;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.Tls;
import io.actorboot.spi.io.StreamOptions;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings that all TCP-based sockets share.
 *
 * @param address an unresolved address
 * @param keepAlive the interval of the operating system's keep-alive probes, or zero for no probes
 * @param timeout the time limit for connecting, including all handshakes
 */
public record TcpOptions(
        InetSocketAddress address,
        StreamOptions stream,
        @Nullable Tls tls,
        Duration keepAlive,
        Duration timeout) {

    public static TcpOptions at(String host, int port) {
        return new TcpOptions(
                addressOf(host, port),
                StreamOptions.of(Framing.raw()),
                null,
                Duration.ofSeconds(15),
                Duration.ofSeconds(15));
    }

    public static InetSocketAddress addressOf(String host, int port) {
        if (host.isBlank() || port < 0 || port > 65_535) {
            throw new IllegalArgumentException("a socket needs a host and a port from 0 to 65535, not '"
                    + SafeText.sanitize(host) + "' and " + port);
        }
        return InetSocketAddress.createUnresolved(host, port);
    }

    public TcpOptions with(UnaryOperator<StreamOptions> change) {
        return new TcpOptions(address, change.apply(stream), tls, keepAlive, timeout);
    }

    public TcpOptions withTls(Tls other) {
        return new TcpOptions(address, stream, requireNonNull(other, "tls"), keepAlive, timeout);
    }

    public TcpOptions withKeepAlive(Duration period) {
        if (period.isNegative() || period.toNanosPart() != 0 || period.compareTo(Duration.ofHours(9)) > 0) {
            throw new IllegalArgumentException(
                    "the keep-alive period must be whole seconds up to 9 hours, or 0, not " + period);
        }
        return new TcpOptions(address, stream, tls, period, timeout);
    }

    public TcpOptions withConnectTimeout(Duration other) {
        if (other.compareTo(Duration.ofMillis(1)) < 0 || other.compareTo(Duration.ofHours(1)) > 0) {
            throw new IllegalArgumentException("the time-out must be from 1 ms to an hour, not " + other);
        }
        return new TcpOptions(address, stream, tls, keepAlive, other);
    }
}
