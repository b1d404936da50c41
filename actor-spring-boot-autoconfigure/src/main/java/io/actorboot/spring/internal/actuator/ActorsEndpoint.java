package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.NoSuchActorException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessInfo;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/** The {@code actors} endpoint. It reads processes from outside, so a stuck one cannot hang a request. */
@Endpoint(id = "actors", defaultAccess = Access.READ_ONLY)
public final class ActorsEndpoint {

    private static final String PROCESSES = "processes";

    private final ActorNode node;
    private final NodeSpi inside;
    private final ActorsEndpointProperties properties;
    private final Sanitizer sanitizer;

    public ActorsEndpoint(ActorNode node, ActorsEndpointProperties properties, Sanitizer sanitizer) {
        this.node = node;
        this.inside = NodeSpi.of(node);
        this.properties = properties;
        this.sanitizer = sanitizer;
    }

    @ReadOperation
    public NodeReport node() {
        return NodeReport.of(node);
    }

    /** Null is a 404. */
    @ReadOperation
    public @Nullable ProcessListing processes(
            @Selector String section,
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String state) {
        return section.equals(PROCESSES)
                ? ProcessQuery.parse(sort, limit, offset, name, state).run(inside)
                : null;
    }

    @ReadOperation
    public @Nullable ProcessReport process(SecurityContext security, @Selector String section, @Selector String id) {
        ProcessInfo process = section.equals(PROCESSES) ? find(id) : null;
        if (process == null) {
            return null;
        }
        boolean shown = properties.showValues().isShown(security, properties.roles());
        try {
            return ProcessReport.of(
                    process,
                    node.inspect(process.ref()),
                    (key, value) -> String.valueOf(sanitizer.sanitize(new SanitizableData(null, key, value), shown)));
        } catch (NoSuchActorException endedMeanwhile) {
            return null;
        }
    }

    private @Nullable ProcessInfo find(String id) {
        Stream<Function<String, Address>> readings =
                Stream.of(Address.Pid::parse, Address.Alias::parse, name -> new Address.Name(node.name(), name));
        return readings.flatMap(reading -> find(reading, id).stream())
                .findFirst()
                .orElse(null);
    }

    private Optional<ProcessInfo> find(Function<String, Address> reading, String id) {
        try {
            return inside.process(reading.apply(id));
        } catch (IllegalArgumentException notThatKindOfAddress) {
            return Optional.empty();
        }
    }
}
