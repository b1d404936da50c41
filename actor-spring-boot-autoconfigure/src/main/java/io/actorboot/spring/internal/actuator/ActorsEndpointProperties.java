package io.actorboot.spring.internal.actuator;

import java.util.Set;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Settings of the {@code actors} endpoint.
 *
 * @param showValues When the endpoint shows values that may be sensitive, such as a process's environment entries,
 *     arguments and inspected state: never, always or when-authorized.
 * @param roles Roles of the users who may see sensitive values when show-values is when-authorized. If no role is set,
 *     any authenticated user may see the values.
 */
@ConfigurationProperties("management.endpoint.actors")
public record ActorsEndpointProperties(
        @DefaultValue("never") Show showValues,
        @DefaultValue Set<String> roles) {}
