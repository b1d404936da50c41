package io.actorboot.erlang.internal.wire;

import java.util.LinkedHashSet;
import java.util.Set;

/** Bounds the dialogues that strangers have begun. The oldest makes room, or idle sockets could keep everyone out. */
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
