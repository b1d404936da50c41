package io.actorboot.erlang.internal.wire;

import java.util.LinkedHashSet;
import java.util.Set;

/** Bounds the dialogues that strangers have begun. The oldest makes room, or idle sockets could keep everyone out. */
public final class Lobby {

    private static final int ROOM = 256;

    private final Set<Dialogue> waiting = new LinkedHashSet<>();

    public void enter(Dialogue dialogue) {
        waiting.removeIf(Dialogue::isOver);
        waiting.add(dialogue);
        if (waiting.size() > ROOM) {
            waiting.iterator().next().fail("more than " + ROOM + " others are waiting");
        }
    }

    public void leave(Dialogue dialogue) {
        waiting.remove(dialogue);
    }

    public void close() {
        waiting.forEach(Dialogue::finish);
    }
}
