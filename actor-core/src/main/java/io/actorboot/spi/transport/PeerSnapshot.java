package io.actorboot.spi.transport;

import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import java.time.Duration;

/** A stack's description of a connection. */
public record PeerSnapshot(
        String name,
        String stack,
        String address,
        boolean dialled,
        boolean tls,
        int links,
        Duration uptime,
        Flags theirFlags,
        Flags ourFlags,
        long messagesIn,
        long messagesOut,
        long bytesIn,
        long bytesOut,
        long queuedBytes)
        implements PeerInfo {}
