package io.actorboot.spring.internal.actuator;

import io.actorboot.DeadLetter;
import io.actorboot.spi.inspect.NodeInspector;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The number of dead letters for each reason, and the latest dead letters, newest first and without their content. */
public record DeadLetterListing(Map<DeadLetter.Reason, Long> counts, List<Line> latest)
        implements OperationResponseBody {

    static DeadLetterListing of(String nodeName, NodeInspector node) {
        Map<DeadLetter.Reason, Long> counts = new EnumMap<>(DeadLetter.Reason.class);
        Arrays.stream(DeadLetter.Reason.values()).forEach(reason -> counts.put(reason, node.deadLetters(reason)));
        return new DeadLetterListing(
                counts,
                node.recentDeadLetters().reversed().stream()
                        .map(letter -> new Line(
                                letter.time(),
                                letter.reason(),
                                letter.type(),
                                ProcessReport.text(letter.sender(), nodeName),
                                ProcessReport.text(letter.target(), nodeName)))
                        .toList());
    }

    /** One dead letter. */
    public record Line(
            Instant time,
            DeadLetter.Reason reason,
            String type,
            @Nullable String sender,
            @Nullable String target) {}
}
