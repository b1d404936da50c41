package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The applications that are loaded. */
public record ApplicationListing(List<Line> applications) implements OperationResponseBody {

    static ApplicationListing of(ActorNode node) {
        return new ApplicationListing(node.applications().list().stream()
                .map(ApplicationListing::lineOf)
                .toList());
    }

    private static Line lineOf(ApplicationInfo info) {
        Map<String, String> members = new LinkedHashMap<>();
        info.members().forEach((name, pid) -> members.put(name, pid.toString()));
        return new Line(
                info.spec().name(),
                info.spec().version(),
                info.state(),
                info.mode(),
                info.spec().dependsOn(),
                info.startedAt().orElse(null),
                info.startedBy().orElse(null),
                members,
                FailureReport.of(info.lastExit().orElse(null)));
    }

    /** One application, with the pids of its living members. */
    public record Line(
            String name,
            String version,
            ApplicationInfo.State state,
            ApplicationMode mode,
            List<String> dependsOn,
            @Nullable Instant startedAt,
            @Nullable String startedBy,
            Map<String, String> members,
            @Nullable FailureReport lastExit) {}
}
