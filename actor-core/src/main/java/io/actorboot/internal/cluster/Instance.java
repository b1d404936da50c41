package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.cluster.ApplicationInstance;
import io.actorboot.cluster.ClusterEvent;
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
 * An application's record.
 *
 * @param starts how often it has started since it was loaded, which shows a restart that no record caught
 */
record Instance(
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

    static Instance of(String name, String node, Form form) {
        Map<String, String> roles = new LinkedHashMap<>();
        List<String> names = form.all("role");
        List<String> processes = form.beside("role", "process");
        for (int i = 0; i < names.size(); i++) {
            roles.put(names.get(i), Checks.name(processes.get(i), "process name"));
        }
        return new Instance(
                name,
                Checks.nodeName(node),
                ApplicationInfo.State.valueOf(form.text("state")),
                ApplicationMode.valueOf(form.text("mode")),
                form.text("version"),
                Checks.notNegative(Integer.parseInt(form.text("weight")), "weight"),
                form.all("tag"),
                Collections.unmodifiableMap(roles),
                form.number("starts"));
    }

    Form toForm() {
        Form form = new Form().add("state", state).add("mode", mode).add("version", version);
        form.add("weight", weight).add("starts", starts);
        tags.forEach(tag -> form.add("tag", tag));
        roles.forEach((role, process) -> form.add("role", role).add("process", process));
        return form;
    }

    /** Each step between two records, of which quick changes leave some out. */
    static List<ClusterEvent> between(@Nullable Instance before, @Nullable Instance after) {
        Instance any = requireNonNull(before == null ? after : before);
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
