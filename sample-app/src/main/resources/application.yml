spring:
  application:
    name: auction-house
  threads:
    virtual:
      enabled: true          # WebFlux then runs controller methods that block off its event loop
  sql:
    init:
      mode: always           # schema.sql is for PostgreSQL too
  jackson:
    deserialization:
      accept-float-as-int: false   # amounts are whole cents
  webflux:
    problemdetails:
      enabled: true

server:
  address: 127.0.0.1

actor:
  node:
    call-timeout: 30s
  components:
    auction:
      idle-timeout: 1m       # for a closed auction; an open one has a timer, and so is never idle
    room:
      idle-timeout: 1m       # once nobody is connected
  web:
    routes:
      - { path: "/api/auctions/{id:[0-9]{1,18}}/events", type: sse, target: room, key: "{id}" }
      - { path: "/ws/auctions/{id:[0-9]{1,18}}", type: websocket, target: room, key: "{id}", max-size: 4KB }

management:
  endpoint:
    actors:
      access: read-only      # "unrestricted" lets the Observer pause, kill and send
  endpoints:
    web:
      exposure:
        include: actors, observer, health, prometheus
