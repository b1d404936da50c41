package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.TopicInfo;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The topics in order of name, up to a limit. The total counts all matching topics. */
public record TopicListing(long total, List<Line> topics) implements OperationResponseBody {

    private static final int MAX_LISTED = 1_000;

    static TopicListing of(NodeInspector node, @Nullable String name) {
        String part = requireNonNullElse(name, "").toLowerCase(Locale.ROOT);
        List<TopicInfo> all = node.topics().stream()
                .filter(topic -> topic.name().toLowerCase(Locale.ROOT).contains(part))
                .toList();
        return new TopicListing(
                all.size(),
                all.stream()
                        .sorted(Comparator.comparing(TopicInfo::name))
                        .limit(MAX_LISTED)
                        .map(topic -> new Line(
                                topic.name(),
                                ProcessListing.Line.of(topic.owner()),
                                topic.subscribers(),
                                topic.published(),
                                topic.buffered()))
                        .toList());
    }

    /** One topic. */
    public record Line(String name, ProcessListing.Line owner, int subscribers, long published, int buffered) {}
}
