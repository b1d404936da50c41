package io.actorboot.internal.group;

import io.actorboot.ActorRef;
import io.actorboot.cluster.GroupMember;
import io.actorboot.internal.support.Formatting;

/** A member as users see it. */
record Member(ActorRef ref, String label) implements GroupMember {

    @Override
    public String node() {
        return ref.address().node();
    }

    @Override
    public String toString() {
        return label.isEmpty() ? ref.toString() : "'" + Formatting.printable(label) + "' at " + ref;
    }
}
