package io.actorboot.internal.cluster.membership;

import static java.util.Objects.requireNonNull;

import io.actorboot.cluster.ApplicationInstance;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import io.actorboot.internal.support.Checks;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the store holds about one application on one node.
 *
 * @param starts how often the application has started since it was loaded. It reveals a restart that was too quick to
 *     be written to the store
 */
record ApplicationRecord(
        String name,
        String node,
        ApplicationInfo.State state,
        ApplicationMode mode,
        String version,
        int weight,
        List<String> tags,
        Map<String, String> roles,
        long starts)
        implements ApplicationInstance {

    static ApplicationRecord of(String name, String node, KeyValueCodec fields) {
        Map<String, String> roles = new LinkedHashMap<>();
        List<String> names = fields.all("role");
        List<String> processes = fields.pairedWith("role", "process");
        for (int i = 0; i < names.size(); i++) {
            roles.put(names.get(i), Checks.name(processes.get(i), "process name"));
        }
        return new ApplicationRecord(
                name,
                Checks.nodeName(node),
                ApplicationInfo.State.valueOf(fields.text("state")),
                ApplicationMode.valueOf(fields.text("mode")),
                fields.text("version"),
                Checks.notNegative(Integer.parseInt(fields.text("weight")), "weight"),
                fields.all("tag"),
                Collections.unmodifiableMap(roles),
                fields.number("starts"));
    }

    KeyValueCodec encode() {
        KeyValueCodec fields =
                new KeyValueCodec().add("state", state).add("mode", mode).add("version", version);
        fields.add("weight", weight).add("starts", starts);
        tags.forEach(tag -> fields.add("tag", tag));
        roles.forEach((role, process) -> fields.add("role", role).add("process", process));
        return fields;
    }

    /**
     * Returns an event for each state change between two records, including changes that were too quick to be written
     * to the store.
     */
    static List<ClusterEvent> eventsBetween(@Nullable ApplicationRecord before, @Nullable ApplicationRecord after) {
        ApplicationRecord any = requireNonNull(before == null ? after : before);
        List<ClusterEvent> steps = new ArrayList<>();
        if (before == null) {
            steps.add(ClusterEvent.ApplicationLoaded.of(any.name, any.node));
        }
        ApplicationInfo.State state = before == null ? ApplicationInfo.State.LOADED : before.state;
        ApplicationInfo.State goal = after == null ? ApplicationInfo.State.LOADED : after.state;
        boolean mustStart = after != null && after.starts != (before == null ? 0 : before.starts);
        while (state != goal || mustStart) {
            mustStart &= state != ApplicationInfo.State.LOADED;
            steps.add(
                    switch (state) {
                        case LOADED -> ClusterEvent.ApplicationStarted.of(any.name, any.node);
                        case RUNNING -> ClusterEvent.ApplicationStopping.of(any.name, any.node);
                        case STOPPING -> ClusterEvent.ApplicationStopped.of(any.name, any.node);
                    });
            state = ApplicationInfo.State.values()[(state.ordinal() + 1) % ApplicationInfo.State.values().length];
        }
        if (after == null) {
            steps.add(ClusterEvent.ApplicationUnloaded.of(any.name, any.node));
        }
        return steps;
    }
}
