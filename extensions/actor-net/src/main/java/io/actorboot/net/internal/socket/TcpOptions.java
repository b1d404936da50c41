package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.io.Framing;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.remote.Tls;
import io.actorboot.spi.io.StreamOptions;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings of all that runs on TCP.
 *
 * @param address not resolved yet
 * @param keepAlive the period of the system's probes, or zero for none
 * @param timeout for connecting and all handshakes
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
            throw new IllegalArgumentException(
                    "a socket needs a host and a port from 0 to 65535, not '" + Texts.safe(host) + "' and " + port);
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
