package io.actorboot.spring.internal.actuator;

import java.util.Set;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Settings of the {@code actors} endpoint.
 *
 * @param showValues When to show the values of environments, arguments and inspection.
 * @param roles Roles that may see values under when-authorized. If there are none, any authenticated user may.
 */
@ConfigurationProperties("management.endpoint.actors")
public record ActorsEndpointProperties(
        @DefaultValue("never") Show showValues,
        @DefaultValue Set<String> roles) {}
