package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.RemoteMessage;
import io.actorboot.remote.RemoteApplication;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The description of an application that is sent to another node. */
@RemoteMessage(value = "actorboot.Application", evolving = true)
public record ApplicationSnapshot(
        String name,
        ApplicationInfo.State state,
        ApplicationMode mode,
        String version,
        List<String> tags,
        int weight,
        Map<String, ActorRef> roles,
        Map<String, ActorRef> members,
        Optional<Instant> startedAt,
        Optional<String> startedBy)
        implements RemoteApplication {}
