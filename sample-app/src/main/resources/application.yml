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
  jdbc:
    initialize-schema: always
  components:
    auction:
      idle-timeout: 1d       # a bid, a watcher or the auction's reminder starts it again
      max-active: 10000      # any id in a stream's path starts a process
  web:
    routes:
      - path: "/api/auctions/{id:[1-9][0-9]{0,17}}/events"
        type: sse
        target: auction
        key: "{id}"
        group: "auction/{id}"
      - path: "/ws/auctions/{id:[1-9][0-9]{0,17}}"
        type: websocket
        target: auction
        key: "{id}"
        group: "auction/{id}"
        max-size: 4KB

management:
  endpoint:
    actors:
      access: read-only      # "unrestricted" lets the Observer pause, kill and send
  endpoints:
    web:
      exposure:
        include: actors, observer, health, prometheus
