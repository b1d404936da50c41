package io.actorboot.spring.internal.actuator;

import java.util.List;
import java.util.function.BinaryOperator;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** A bean through which another module adds sections to the {@code actors} endpoint. */
public interface EndpointSections {

    /** Returns the first segments of the paths that this bean answers. */
    List<String> names();

    /** Answers a GET. The sanitizer takes a name and a value, and returns what this user may see of the value. */
    OperationResponseBody read(EndpointRequest request, BinaryOperator<String> sanitizer);

    /** Carries out a POST. */
    OperationResponseBody act(EndpointRequest request);
}
