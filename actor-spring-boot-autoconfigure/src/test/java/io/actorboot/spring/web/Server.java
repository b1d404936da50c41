package io.actorboot.spring.web;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** The web stacks on each server that Boot offers. */
enum Server {
    MVC_ON_TOMCAT,
    MVC_ON_JETTY,
    WEBFLUX_ON_NETTY,
    WEBFLUX_ON_TOMCAT,
    WEBFLUX_ON_JETTY;

    boolean isMvc() {
        return name().startsWith("MVC");
    }

    SpringApplicationBuilder application() {
        return new SpringApplicationBuilder(WebApp.class)
                .web(isMvc() ? WebApplicationType.SERVLET : WebApplicationType.REACTIVE)
                .properties("server.port=0", "server.address=127.0.0.1")
                .properties("test.server=" + name().substring(name().lastIndexOf('_') + 1));
    }
}
