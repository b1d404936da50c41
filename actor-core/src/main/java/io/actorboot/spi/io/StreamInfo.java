package io.actorboot.spi.io;

import io.actorboot.io.ConnectionInfo;
import java.net.InetSocketAddress;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The {@link ConnectionInfo} of a socket or an external program. */
public record StreamInfo(
        Optional<InetSocketAddress> remoteAddress,
        Optional<InetSocketAddress> localAddress,
        Optional<Principal> principal,
        String path,
        Map<String, List<String>> headers,
        Optional<String> tag)
        implements ConnectionInfo {

    @Override
    public Map<String, String> variables() {
        return Map.of();
    }

    @Override
    public Map<String, List<String>> query() {
        return Map.of();
    }

    /** The headers are those of a server's answer, which name the subprotocol that it has chosen. */
    @Override
    public Optional<String> subprotocol() {
        return headers.getOrDefault("Sec-WebSocket-Protocol", List.of()).stream()
                .findFirst();
    }

    @Override
    public Optional<String> lastEventId() {
        return Optional.empty();
    }
}
