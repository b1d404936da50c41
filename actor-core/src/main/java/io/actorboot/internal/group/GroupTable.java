package io.actorboot.internal.group;

import io.actorboot.internal.support.SmallMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups that have a member or a monitor, by name. The lock of {@link Groups} is held for every change. The table
 * has locks of its own, in stripes, so that publishers do not need that lock.
 */
final class GroupTable {

    private static final int STRIPES = 32;

    private final List<SmallMap<String, GroupState>> stripes =
            Stream.generate(SmallMap<String, GroupState>::new).limit(STRIPES).toList();

    /** The number of groups. */
    private final AtomicInteger size = new AtomicInteger();

    private SmallMap<String, GroupState> stripeOf(String name) {
        return stripes.get(Math.floorMod(name.hashCode(), STRIPES));
    }

    boolean isEmpty() {
        return size.get() == 0;
    }

    @Nullable
    GroupState find(String name) {
        return stripeOf(name).get(name);
    }

    GroupState findOrAdd(String name) {
        GroupState group = find(name);
        if (group == null) {
            group = new GroupState(name);
            stripeOf(name).put(name, group);
            size.incrementAndGet();
        }
        return group;
    }

    void removeIfUnused(GroupState group) {
        if (group.isUnused() && stripeOf(group.name).remove(group.name, group)) {
            size.decrementAndGet();
        }
    }

    List<GroupState> all() {
        return stripes.stream().flatMap(stripe -> stripe.values().stream()).toList();
    }
}
