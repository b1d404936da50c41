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

management:
  endpoints:
    web:
      exposure:
        include: actors, health, prometheus
