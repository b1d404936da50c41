package io.actorboot.erlang.internal.wire;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Limits the number of open channels from peers that are not authenticated. At the limit, the oldest channel is closed,
 * because idle sockets could otherwise keep all other peers out.
 */
public final class PendingSetupChannels {

    private static final int CAPACITY = 256;

    private final Set<SetupChannel> channels = new LinkedHashSet<>();

    public void add(SetupChannel channel) {
        channels.removeIf(SetupChannel::isDone);
        channels.add(channel);
        if (channels.size() > CAPACITY) {
            channels.iterator().next().fail("more than " + CAPACITY + " others are waiting");
        }
    }

    public void remove(SetupChannel channel) {
        channels.remove(channel);
    }

    public void close() {
        channels.forEach(SetupChannel::finish);
    }
}
