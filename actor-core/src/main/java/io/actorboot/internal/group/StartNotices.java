package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.cluster.Group;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.topic.FanOut;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells whoever follows a name or a key of each process that starts under it, on whichever node. The followers are the
 * members of a group, so a start that nobody follows costs one look-up on its own node.
 */
public final class StartNotices {

    private StartNotices() {}

    public static Group groupOf(NodeRuntime runtime, Address target) {
        String name = target instanceof Address.Key(Address.Name owner, String key)
                ? nameOf(owner.name(), key)
                : nameOf(target instanceof Address.Name plain ? plain.name() : "", null);
        return new GroupRef(requireNonNull(runtime.services.find(Groups.class)), name);
    }

    public static void publish(LocalProcess process) {
        Groups groups = process.runtime.services.find(Groups.class);
        if (groups == null || groups.table.isEmpty()) {
            return;
        }
        ChildSlot slot = process.slot;
        LocalProcess named = slot != null && slot.address() != null ? process.spawner() : process;
        String owner = named == null ? null : named.name();
        String name = owner == null ? null : nameOf(owner, slot == null ? null : slot.key());
        if (name != null && groups.table.find(name) != null) {
            groups.publish(
                    new Publication(name, new FanOut(Lane.MAIN, process.self, process.self, null), process), false);
        }
    }

    /** A key may be longer than a group's name, so the name has hashes. They are the same on every node. */
    private static String nameOf(String owner, @Nullable String key) {
        return Groups.RESERVED + "starts/" + Integer.toHexString(owner.hashCode()) + "/"
                + Integer.toHexString(Objects.hashCode(key));
    }
}
