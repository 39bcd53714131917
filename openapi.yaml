info:
  description: How much to order (Q) and when (r), at the least cost. Expect new fields and codes.
  title: Orderpoint
  version: 0.1.0
security:
- {}
- key: []
paths:
  /v1/policies:
    post:
      tags:
      - Items
      operationId: createPolicy
      summary: The policy for one item
      description: Answered at once, unless the method is pattern search. Then it is queued as a job.
      parameters:
      - name: Prefer
        in: header
        description: wait=N holds the answer for up to 30 s.
        schema:
          type: string
        example: wait=10
      - name: Idempotency-Key
        in: header
        description: The same request under it gets the same job.
        schema:
          type: string
          maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Item'
            examples:
              example_1:
                summary: The thesis's Example 1, solved by a worker
                value:
                  sku: EX-1
                  annual_demand: 960
                  order_cost: 6
                  holding_cost: 7
                  stockout_cost_per_unit: 1
                  lead_time_demand_mean: 100
                  lead_time_demand_std: 6
              service_level:
                summary: A service level and a pack size, answered at once
                value:
                  sku: '007'
                  weekly_demand: 40
                  weekly_demand_std: 12
                  lead_time_days: 14
                  order_cost: 50
                  unit_cost: 8
                  holding_rate: 0.25
                  target_cycle_service_level: 0.95
                  order_multiple: 12
      responses:
        '200':
          description: The policy.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Policy'
              example:
                sku: '007'
                location: null
                order_quantity: 324
                reorder_point: 108
                safety_stock: 28.0
                safety_factor: 1.6499
                annual_cost: 701.8695
                annual_ordering_cost: 321.8695
                annual_holding_cost: 380.0
                annual_stockout_cost: 0.0
                cycle_service_level: 0.9505
                fill_rate: 0.9989
                orders_per_year: 6.4374
                method: analytic
                cost_model: classic
                warnings: []
        '202':
          description: Queued.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              description: The job's route.
              schema:
                type: string
            Retry-After:
              description: Seconds until it is worth asking.
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/comparisons:
    post:
      tags:
      - Items
      operationId: createComparison
      summary: The four methods on one item
      parameters:
      - name: Prefer
        in: header
        description: wait=N holds the answer for up to 30 s.
        schema:
          type: string
        example: wait=10
      - name: Idempotency-Key
        in: header
        description: The same request under it gets the same job.
        schema:
          type: string
          maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
              - item
              additionalProperties: false
              properties:
                item:
                  $ref: '#/components/schemas/Item'
                search:
                  anyOf:
                  - $ref: '#/components/schemas/Search'
                  - type: 'null'
            example:
              item:
                sku: EX-1
                annual_demand: 960
                order_cost: 6
                holding_cost: 7
                stockout_cost_per_unit: 1
                lead_time_demand_mean: 100
                lead_time_demand_std: 6
              search:
                start_order_quantity: 40
                start_safety_factor: 0.3
                step_order_quantity: 4
                step_safety_factor: 0.04
      responses:
        '200':
          description: The comparison, if it ended within the wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
        '202':
          description: Queued.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              description: The job's route.
              schema:
                type: string
            Retry-After:
              description: Seconds until it is worth asking.
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/charts/{distribution}/{cost}:
    get:
      tags:
      - Items
      operationId: getChart
      summary: The graphical method's curves
      parameters:
      - name: distribution
        in: path
        description: Of lead-time demand.
        schema:
          type: string
          enum:
          - normal
          - exponential
          - triangular
          - uniform
        required: true
        example: normal
      - name: cost
        in: path
        description: Uniform per occasion has no curves.
        schema:
          type: string
          enum:
          - occasion
          - unit
        required: true
        example: unit
      - in: query
        name: format
        description: 'Default: by Accept, else svg.'
        schema:
          type: string
          enum:
          - svg
          - json
        required: false
      - in: query
        name: wilson_ratio
        description: An item's Qw/s. With parameter, it marks the item's reading.
        schema:
          type: number
          minimum: 1.0e-09
          maximum: 1000000000000.0
        required: false
      - in: query
        name: parameter
        description: An item's V/A or W·s/A.
        schema:
          type: number
          minimum: 1.0e-09
          maximum: 1000000000000.0
        required: false
      responses:
        '200':
          description: The three panels.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Chart'
            image/svg+xml:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
  /v1/batches:
    post:
      tags:
      - Catalogues
      operationId: createBatch
      summary: Policies for a catalogue
      description: CSV, TSV, XLSX, XLS, JSON or NDJSON, gzipped or not. The bytes decide, not the content type.
      parameters:
      - name: Prefer
        in: header
        description: wait=N holds the answer for up to 30 s.
        schema:
          type: string
        example: wait=10
      - name: Idempotency-Key
        in: header
        description: The same request under it gets the same job.
        schema:
          type: string
          maxLength: 255
      - name: name
        in: query
        description: A name for the job.
        schema:
          type: string
      - name: keep
        in: query
        description: Headers, separated by commas, of the columns to carry through to the results.
        schema:
          type: string
      - name: sheet
        in: query
        description: The worksheet, by name or by its position from 1.
        schema:
          type: string
      - name: delimiter
        in: query
        description: One character, or comma, semicolon, tab or pipe.
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark: point or comma.'
        schema:
          type: string
      - name: encoding
        in: query
        description: The text encoding, such as utf-8 or cp1252.
        schema:
          type: string
      - name: columns
        in: query
        description: column.<field>=<header> names a field's column. With no header, the field has none.
        schema:
          type: object
          patternProperties:
            ^column\.:
              type: string
          additionalProperties: false
        explode: true
      - name: sku
        in: query
        description: Default for rows that lack it. Your id for the item, returned unchanged.
        schema:
          type: string
      - name: location
        in: query
        description: Default for rows that lack it. Where it is stocked, returned unchanged.
        schema:
          type: string
      - name: annual_demand
        in: query
        description: Default for rows that lack it. Mean demand, in units a year.
        schema:
          type: string
      - name: monthly_demand
        in: query
        description: Default for rows that lack it. Mean demand, in units a month.
        schema:
          type: string
      - name: weekly_demand
        in: query
        description: Default for rows that lack it. Mean demand, in units a week.
        schema:
          type: string
      - name: daily_demand
        in: query
        description: Default for rows that lack it. Mean demand, in units a day.
        schema:
          type: string
      - name: order_cost
        in: query
        description: Default for rows that lack it. The fixed cost of one order.
        schema:
          type: string
      - name: holding_cost
        in: query
        description: Default for rows that lack it. The cost of holding one unit for a year.
        schema:
          type: string
      - name: unit_cost
        in: query
        description: Default for rows that lack it. The value of one unit. With holding_rate, it stands in for holding_cost.
        schema:
          type: string
      - name: holding_rate
        in: query
        description: 'Default for rows that lack it. Holding cost a year as a share of unit_cost: 0.25 is 25%.'
        schema:
          type: string
      - name: distribution
        in: query
        description: 'Default for rows that lack it. Of demand in the lead time. Default: normal.'
        schema:
          type: string
      - name: lead_time_demand_mean
        in: query
        description: Default for rows that lack it. Mean demand in the lead time, in units.
        schema:
          type: string
      - name: lead_time_demand_std
        in: query
        description: Default for rows that lack it. Standard deviation of demand in the lead time, in units.
        schema:
          type: string
      - name: lead_time_demand_min
        in: query
        description: Default for rows that lack it. Least demand in the lead time, in units (triangular, uniform).
        schema:
          type: string
      - name: lead_time_demand_mode
        in: query
        description: Default for rows that lack it. Most likely demand in the lead time, in units (triangular).
        schema:
          type: string
      - name: lead_time_demand_max
        in: query
        description: Default for rows that lack it. Greatest demand in the lead time, in units (triangular, uniform).
        schema:
          type: string
      - name: lead_time_days
        in: query
        description: Default for rows that lack it. Mean lead time, in days.
        schema:
          type: string
      - name: lead_time_weeks
        in: query
        description: Default for rows that lack it. Mean lead time, in weeks.
        schema:
          type: string
      - name: lead_time_months
        in: query
        description: Default for rows that lack it. Mean lead time, in months.
        schema:
          type: string
      - name: lead_time_std_days
        in: query
        description: Default for rows that lack it. Standard deviation of the lead time, in days.
        schema:
          type: string
      - name: lead_time_std_weeks
        in: query
        description: Default for rows that lack it. Standard deviation of the lead time, in weeks.
        schema:
          type: string
      - name: lead_time_std_months
        in: query
        description: Default for rows that lack it. Standard deviation of the lead time, in months.
        schema:
          type: string
      - name: annual_demand_std
        in: query
        description: Default for rows that lack it. Standard deviation of the demand in a year, in units.
        schema:
          type: string
      - name: monthly_demand_std
        in: query
        description: Default for rows that lack it. Standard deviation of the demand in a month, in units.
        schema:
          type: string
      - name: weekly_demand_std
        in: query
        description: Default for rows that lack it. Standard deviation of the demand in a week, in units.
        schema:
          type: string
      - name: daily_demand_std
        in: query
        description: Default for rows that lack it. Standard deviation of the demand in a day, in units.
        schema:
          type: string
      - name: stockout_cost_per_occasion
        in: query
        description: Default for rows that lack it. The cost of each time stock runs out.
        schema:
          type: string
      - name: stockout_cost_per_unit
        in: query
        description: Default for rows that lack it. The cost of each unit short.
        schema:
          type: string
      - name: stockout_cost_per_year
        in: query
        description: Default for rows that lack it. The cost of being out of stock for a year, however many units
          are short.
        schema:
          type: string
      - name: stockout_cost_per_unit_year
        in: query
        description: Default for rows that lack it. The cost of one unit being short for a year.
        schema:
          type: string
      - name: target_cycle_service_level
        in: query
        description: Default for rows that lack it. The least share of order cycles with no stockout.
        schema:
          type: string
      - name: target_fill_rate
        in: query
        description: Default for rows that lack it. The least share of demand met from stock.
        schema:
          type: string
      - name: min_safety_stock
        in: query
        description: Default for rows that lack it. The least safety stock, in units. Only the exact model takes
          a negative one.
        schema:
          type: string
      - name: min_order_quantity
        in: query
        description: Default for rows that lack it. The supplier's minimum order; 0 for none.
        schema:
          type: string
      - name: max_order_quantity
        in: query
        description: Default for rows that lack it. The largest order; 0 for none.
        schema:
          type: string
      - name: order_multiple
        in: query
        description: Default for rows that lack it. The pack size; 0 for none.
        schema:
          type: string
      - name: whole_units
        in: query
        description: 'Default for rows that lack it. Whether Q and r are whole numbers. Default: true.'
        schema:
          type: string
      - name: cost_model
        in: query
        description: 'Default for rows that lack it. Default: classic for continuous demand, exact for poisson and
          negative_binomial.'
        schema:
          type: string
      - name: method
        in: query
        description: 'Default for rows that lack it. How to find the policy. Default: auto.'
        schema:
          type: string
      - name: current_order_quantity
        in: query
        description: Default for rows that lack it. The order quantity in use today; 0 for none.
        schema:
          type: string
      - name: current_reorder_point
        in: query
        description: Default for rows that lack it. The reorder point in use today.
        schema:
          type: string
      requestBody:
        required: true
        content:
          text/csv:
            schema:
              type: string
            example: 'sku,annual_demand,order_cost,holding_cost,lead_time_demand_mean,lead_time_demand_std,stockout_cost_per_unit

              EX-1,960,6,7,100,6,1

              '
          application/json:
            schema:
              anyOf:
              - type: array
                items:
                  type: object
              - type: object
                properties:
                  items:
                    type: array
                    items:
                      type: object
            example:
            - sku: EX-1
              annual_demand: 960
              order_cost: 6
              holding_cost: 7
              stockout_cost_per_unit: 1
              lead_time_demand_mean: 100
              lead_time_demand_std: 6
            - sku: '007'
              weekly_demand: 40
              weekly_demand_std: 12
              lead_time_days: 14
              order_cost: 50
              unit_cost: 8
              holding_rate: 0.25
              target_cycle_service_level: 0.95
              order_multiple: 12
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
              - file
      responses:
        '200':
          description: The job, if it ended within the wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '202':
          description: Queued.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              description: The job's route.
              schema:
                type: string
            Retry-After:
              description: Seconds until it is worth asking.
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/results:
    get:
      tags:
      - Catalogues
      operationId: getResults
      summary: A finished batch's rows, in input order
      parameters:
      - name: id
        in: path
        description: The job's id.
        schema:
          type: string
        required: true
      - in: query
        name: format
        description: 'Default: by Accept, else json. Only json comes in pages.'
        schema:
          type: string
          enum:
          - json
          - csv
          - ndjson
          - xlsx
        required: false
      - in: query
        name: limit
        description: The most items in a page.
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: cursor
        description: The next_cursor of the page before.
        schema:
          type: string
          pattern: ^[1-9][0-9]{0,17}$
        required: false
      - in: query
        name: escape
        description: In CSV, put ' before text that a spreadsheet would run.
        schema:
          type: boolean
          default: true
        required: false
      responses:
        '200':
          description: A page of JSON, or the whole in another format.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultPage'
            text/csv: {}
            application/x-ndjson: {}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/errors:
    get:
      tags:
      - Catalogues
      operationId: getErrors
      summary: Its failed rows, with their input
      parameters:
      - name: id
        in: path
        description: The job's id.
        schema:
          type: string
        required: true
      - in: query
        name: format
        description: 'Default: by Accept, else json. Only json comes in pages.'
        schema:
          type: string
          enum:
          - json
          - csv
          - ndjson
          - xlsx
        required: false
      - in: query
        name: limit
        description: The most items in a page.
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: cursor
        description: The next_cursor of the page before.
        schema:
          type: string
          pattern: ^[1-9][0-9]{0,17}$
        required: false
      - in: query
        name: escape
        description: In CSV, put ' before text that a spreadsheet would run.
        schema:
          type: boolean
          default: true
        required: false
      responses:
        '200':
          description: A page of JSON, or the whole in another format.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FailedPage'
            text/csv: {}
            application/x-ndjson: {}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs:
    get:
      tags:
      - Jobs
      operationId: listJobs
      summary: Your jobs
      parameters:
      - in: query
        name: status
        description: Only jobs in this state.
        schema:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
        required: false
      - in: query
        name: kind
        description: Only jobs of this kind.
        schema:
          type: string
          enum:
          - policy
          - batch
          - comparison
        required: false
      - in: query
        name: limit
        description: The most items in a page.
        schema:
          type: integer
          default: 50
          minimum: 1
          maximum: 1000
        required: false
      - in: query
        name: cursor
        description: The next_cursor of the page before.
        schema:
          type: string
          pattern: ^[1-9][0-9]{0,17}$
        required: false
      responses:
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobPage'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}:
    get:
      tags:
      - Jobs
      operationId: getJob
      summary: A job in any state
      parameters:
      - name: id
        in: path
        description: The job's id.
        schema:
          type: string
        required: true
      - name: Prefer
        in: header
        description: wait=N holds the answer for up to 30 s.
        schema:
          type: string
        example: wait=10
      - name: If-None-Match
        in: header
        description: An ETag from before.
        schema:
          type: string
      responses:
        '200':
          description: The job, with an ETag.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '304':
          description: Unchanged.
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      tags:
      - Jobs
      operationId: deleteJob
      summary: Stop a job and remove it
      parameters:
      - name: id
        in: path
        description: The job's id.
        schema:
          type: string
        required: true
      responses:
        '204':
          description: Removed.
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - Jobs
      operationId: cancelJob
      summary: Stop a job, keeping finished rows
      parameters:
      - name: id
        in: path
        description: The job's id.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: The cancelled job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '503':
          $ref: '#/components/responses/Problem503'
  /healthz:
    get:
      tags:
      - Operation
      operationId: getLiveness
      summary: Whether the API is up
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        '403':
          $ref: '#/components/responses/Problem403'
  /readyz:
    get:
      tags:
      - Operation
      operationId: getReadiness
      summary: Whether Redis and a worker are up
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        '403':
          $ref: '#/components/responses/Problem403'
        '503':
          $ref: '#/components/responses/Problem503'
  /metrics:
    get:
      tags:
      - Operation
      operationId: getMetrics
      summary: Metrics
      responses:
        '200':
          description: Prometheus's text format.
          content:
            text/plain:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
openapi: 3.1.0
components:
  schemas:
    Item:
      type: object
      properties:
        sku:
          type:
          - string
          - 'null'
          description: Your id for the item, returned unchanged.
          maxLength: 1000
        location:
          type:
          - string
          - 'null'
          description: Where it is stocked, returned unchanged.
          maxLength: 1000
        annual_demand:
          type:
          - number
          - 'null'
          description: Mean demand, in units a year.
          minimum: 0
          maximum: 1000000000000.0
        monthly_demand:
          type:
          - number
          - 'null'
          description: Mean demand, in units a month.
          minimum: 0
          maximum: 1000000000000.0
        weekly_demand:
          type:
          - number
          - 'null'
          description: Mean demand, in units a week.
          minimum: 0
          maximum: 1000000000000.0
        daily_demand:
          type:
          - number
          - 'null'
          description: Mean demand, in units a day.
          minimum: 0
          maximum: 1000000000000.0
        order_cost:
          type:
          - number
          - 'null'
          description: The fixed cost of one order.
          minimum: 0
          maximum: 1000000000000.0
        holding_cost:
          type:
          - number
          - 'null'
          description: The cost of holding one unit for a year.
          exclusiveMinimum: 0
          maximum: 1000000000000.0
        unit_cost:
          type:
          - number
          - 'null'
          description: The value of one unit. With holding_rate, it stands in for holding_cost.
          minimum: 0
          maximum: 1000000000000.0
        holding_rate:
          type:
          - number
          - 'null'
          description: 'Holding cost a year as a share of unit_cost: 0.25 is 25%.'
          minimum: 0
          maximum: 1000000000000.0
        distribution:
          type:
          - string
          - 'null'
          description: 'Of demand in the lead time. Default: normal.'
          enum:
          - normal
          - exponential
          - triangular
          - uniform
          - gamma
          - poisson
          - negative_binomial
          - null
        lead_time_demand_mean:
          type:
          - number
          - 'null'
          description: Mean demand in the lead time, in units.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_demand_std:
          type:
          - number
          - 'null'
          description: Standard deviation of demand in the lead time, in units.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_demand_min:
          type:
          - number
          - 'null'
          description: Least demand in the lead time, in units (triangular, uniform).
          minimum: 0
          maximum: 1000000000000.0
        lead_time_demand_mode:
          type:
          - number
          - 'null'
          description: Most likely demand in the lead time, in units (triangular).
          minimum: 0
          maximum: 1000000000000.0
        lead_time_demand_max:
          type:
          - number
          - 'null'
          description: Greatest demand in the lead time, in units (triangular, uniform).
          minimum: 0
          maximum: 1000000000000.0
        lead_time_days:
          type:
          - number
          - 'null'
          description: Mean lead time, in days.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_weeks:
          type:
          - number
          - 'null'
          description: Mean lead time, in weeks.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_months:
          type:
          - number
          - 'null'
          description: Mean lead time, in months.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_std_days:
          type:
          - number
          - 'null'
          description: Standard deviation of the lead time, in days.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_std_weeks:
          type:
          - number
          - 'null'
          description: Standard deviation of the lead time, in weeks.
          minimum: 0
          maximum: 1000000000000.0
        lead_time_std_months:
          type:
          - number
          - 'null'
          description: Standard deviation of the lead time, in months.
          minimum: 0
          maximum: 1000000000000.0
        annual_demand_std:
          type:
          - number
          - 'null'
          description: Standard deviation of the demand in a year, in units.
          minimum: 0
          maximum: 1000000000000.0
        monthly_demand_std:
          type:
          - number
          - 'null'
          description: Standard deviation of the demand in a month, in units.
          minimum: 0
          maximum: 1000000000000.0
        weekly_demand_std:
          type:
          - number
          - 'null'
          description: Standard deviation of the demand in a week, in units.
          minimum: 0
          maximum: 1000000000000.0
        daily_demand_std:
          type:
          - number
          - 'null'
          description: Standard deviation of the demand in a day, in units.
          minimum: 0
          maximum: 1000000000000.0
        stockout_cost_per_occasion:
          type:
          - number
          - 'null'
          description: The cost of each time stock runs out.
          minimum: 0
          maximum: 1000000000000.0
        stockout_cost_per_unit:
          type:
          - number
          - 'null'
          description: The cost of each unit short.
          minimum: 0
          maximum: 1000000000000.0
        stockout_cost_per_year:
          type:
          - number
          - 'null'
          description: The cost of being out of stock for a year, however many units are short.
          minimum: 0
          maximum: 1000000000000.0
        stockout_cost_per_unit_year:
          type:
          - number
          - 'null'
          description: The cost of one unit being short for a year.
          minimum: 0
          maximum: 1000000000000.0
        target_cycle_service_level:
          type:
          - number
          - 'null'
          description: The least share of order cycles with no stockout.
          exclusiveMinimum: 0
          exclusiveMaximum: 1
        target_fill_rate:
          type:
          - number
          - 'null'
          description: The least share of demand met from stock.
          exclusiveMinimum: 0
          exclusiveMaximum: 1
        min_safety_stock:
          type:
          - number
          - 'null'
          description: The least safety stock, in units. Only the exact model takes a negative one.
          minimum: -1000000000000.0
          maximum: 1000000000000.0
        min_order_quantity:
          type:
          - number
          - 'null'
          description: The supplier's minimum order; 0 for none.
          minimum: 0
          maximum: 1000000000000.0
        max_order_quantity:
          type:
          - number
          - 'null'
          description: The largest order; 0 for none.
          minimum: 0
          maximum: 1000000000000.0
        order_multiple:
          type:
          - number
          - 'null'
          description: The pack size; 0 for none.
          minimum: 0
          maximum: 1000000000000.0
        whole_units:
          type:
          - boolean
          - 'null'
          description: 'Whether Q and r are whole numbers. Default: true.'
        cost_model:
          type:
          - string
          - 'null'
          description: 'Default: classic for continuous demand, exact for poisson and negative_binomial.'
          enum:
          - classic
          - exact
          - null
        method:
          type:
          - string
          - 'null'
          description: 'How to find the policy. Default: auto.'
          enum:
          - auto
          - analytic
          - pattern_search
          - graphical
          - approximation
          - null
        current_order_quantity:
          type:
          - number
          - 'null'
          description: The order quantity in use today; 0 for none.
          minimum: 0
          maximum: 1000000000000.0
        current_reorder_point:
          type:
          - number
          - 'null'
          description: The reorder point in use today.
          minimum: -1000000000000.0
          maximum: 1000000000000.0
      additionalProperties: false
    Search:
      type: object
      properties:
        start_order_quantity:
          type:
          - number
          - 'null'
          description: 'The first Q. Default: Wilson''s quantity.'
          exclusiveMinimum: 0
          maximum: 1000000000000.0
        start_safety_factor:
          type:
          - number
          - 'null'
          description: 'The first r, in deviations above the mean. Default: 0.'
          minimum: -1000000000000.0
          maximum: 1000000000000.0
        start_reorder_point:
          type:
          - number
          - 'null'
          description: The first r, in units; in place of start_safety_factor.
          minimum: -1000000000000.0
          maximum: 1000000000000.0
        step_order_quantity:
          type:
          - number
          - 'null'
          description: 'The first step in Q. Default: a tenth of Q.'
          exclusiveMinimum: 0
          maximum: 1000000000000.0
        step_safety_factor:
          type:
          - number
          - 'null'
          description: 'The first step in r, in deviations. Default: 0.1.'
          exclusiveMinimum: 0
          maximum: 1000000000000.0
        step_reorder_point:
          type:
          - number
          - 'null'
          description: The first step in r, in units; in place of step_safety_factor.
          exclusiveMinimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    SearchMove:
      type: object
      properties:
        move:
          type: string
          enum:
          - start
          - explore
          - pattern
          - restart
          description: 'restart: the search ended short of the optimum, and began again.'
        order_quantity:
          type: number
        reorder_point:
          type: number
        safety_factor:
          type:
          - number
          - 'null'
        annual_cost:
          type:
          - number
          - 'null'
      required:
      - annual_cost
      - move
      - order_quantity
      - reorder_point
      - safety_factor
    MethodEntry:
      type: object
      properties:
        method:
          type: string
          enum:
          - analytic
          - pattern_search
          - graphical
          - approximation
        applicable:
          type: boolean
        reason:
          type:
          - string
          - 'null'
          description: Why the method does not apply.
        order_quantity:
          type:
          - number
          - 'null'
        reorder_point:
          type:
          - number
          - 'null'
        safety_factor:
          type:
          - number
          - 'null'
        annual_cost:
          type:
          - number
          - 'null'
          description: The true cost of the method's policy.
        cost_gap_percent:
          type:
          - number
          - 'null'
          description: Above the optimum.
        evaluations:
          type:
          - integer
          - 'null'
          description: Of the cost or of a necessary condition.
        seconds:
          type:
          - number
          - 'null'
        estimated_annual_cost:
          type:
          - number
          - 'null'
          description: Hunt's own estimate (Eq. 70).
        path:
          type: array
          description: The pattern search's base points.
          items:
            $ref: '#/components/schemas/SearchMove'
      required:
      - annual_cost
      - applicable
      - cost_gap_percent
      - evaluations
      - method
      - order_quantity
      - reason
      - reorder_point
      - safety_factor
      - seconds
    Notice:
      type: object
      properties:
        code:
          type: string
          description: 'Expect new ones. A policy''s are: safety_stock_floor, no_demand, normal_demand_negative,
            classic_cost_inaccurate, low_fill_rate, deviation_ignored, current_policy_not_priced, parameters_ignored,
            holding_rate_high.'
        message:
          type: string
      required:
      - code
      - message
    Policy:
      type: object
      properties:
        sku:
          type:
          - string
          - 'null'
        location:
          type:
          - string
          - 'null'
        order_quantity:
          type: number
          description: 'Q: how much to order.'
        reorder_point:
          type: number
          description: 'r: order when stock on hand and on order, less backorders, falls to this.'
        safety_stock:
          type: number
          description: r less the mean lead-time demand.
        safety_factor:
          type:
          - number
          - 'null'
          description: The safety stock in deviations; null if demand does not vary.
        annual_cost:
          type: number
          description: The sum of the next three.
        annual_ordering_cost:
          type: number
        annual_holding_cost:
          type: number
        annual_stockout_cost:
          type: number
        cycle_service_level:
          type: number
          description: The share of order cycles with no stockout.
        fill_rate:
          type: number
          description: The share of demand met from stock.
        orders_per_year:
          type: number
        current_annual_cost:
          type:
          - number
          - 'null'
          description: Only with a current policy. Null if the cost model cannot price it.
        current_fill_rate:
          type:
          - number
          - 'null'
          description: Only with a current policy.
        annual_saving:
          type:
          - number
          - 'null'
          description: current_annual_cost less annual_cost. Negative if the current policy breaks a limit.
        method:
          type: string
          enum:
          - analytic
          - pattern_search
          - graphical
          - approximation
          description: The method that was used.
        cost_model:
          type: string
          enum:
          - classic
          - exact
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
      required:
      - annual_cost
      - annual_holding_cost
      - annual_ordering_cost
      - annual_stockout_cost
      - cost_model
      - cycle_service_level
      - fill_rate
      - location
      - method
      - order_quantity
      - orders_per_year
      - reorder_point
      - safety_factor
      - safety_stock
      - sku
      - warnings
    CostPoint:
      type: object
      properties:
        reorder_point:
          type: number
        order_quantity:
          type: number
          description: The best for this reorder point.
        annual_cost:
          type: number
        annual_ordering_cost:
          type: number
        annual_holding_cost:
          type: number
        annual_stockout_cost:
          type: number
      required:
      - annual_cost
      - annual_holding_cost
      - annual_ordering_cost
      - annual_stockout_cost
      - order_quantity
      - reorder_point
    ChartPlace:
      type: object
      properties:
        path:
          type: string
          description: The chart's route. Send it the two ratios.
        wilson_ratio:
          type: number
        parameter:
          type: number
      required:
      - parameter
      - path
      - wilson_ratio
    Comparison:
      type: object
      properties:
        methods:
          type: array
          items:
            $ref: '#/components/schemas/MethodEntry'
        recommended_method:
          type: string
          enum:
          - analytic
          - pattern_search
          - graphical
          - approximation
          description: As in Table 7 of the thesis.
        optimum:
          $ref: '#/components/schemas/Policy'
        cost_curve:
          type: array
          description: The cost along r, around the optimum.
          items:
            $ref: '#/components/schemas/CostPoint'
        chart:
          description: Null if the item's case has no curves.
          anyOf:
          - $ref: '#/components/schemas/ChartPlace'
          - type: 'null'
      required:
      - chart
      - cost_curve
      - methods
      - optimum
      - recommended_method
    FieldError:
      type: object
      properties:
        field:
          type: string
        code:
          type: string
          description: Such as required, invalid_type, out_of_range, invalid_choice, conflict or unknown_field.
        message:
          type: string
      required:
      - code
      - field
      - message
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        code:
          type: string
          description: 'Stable: programs should test this.'
        detail:
          type: string
          description: For people.
        errors:
          type: array
          description: Every field at fault.
          items:
            $ref: '#/components/schemas/FieldError'
        headers:
          type: array
          description: The headers found in a file that was refused.
          items:
            type: string
        sheets:
          type: array
          description: The sheets to choose from.
          items:
            type: string
      required:
      - code
      - detail
      - status
      - title
      - type
    Columns:
      type: object
      properties:
        mapped:
          type: object
          description: For each field, the header that fed it.
          additionalProperties:
            type: string
        kept:
          type: array
          items:
            type: string
        ignored:
          type: array
          items:
            type: string
      required:
      - ignored
      - kept
      - mapped
    Summary:
      type: object
      properties:
        annual_cost:
          type: number
          description: Summed over the solved rows, as are the next three.
        annual_ordering_cost:
          type: number
        annual_holding_cost:
          type: number
        annual_stockout_cost:
          type: number
        rows_compared:
          type: integer
          description: Rows with a priced current policy, over which the next two are summed.
        current_annual_cost:
          type:
          - number
          - 'null'
        annual_saving:
          type:
          - number
          - 'null'
        warnings:
          type: object
          description: Rows with each warning code.
          additionalProperties:
            type: integer
        errors:
          type: object
          description: Rows with each error code.
          additionalProperties:
            type: integer
      required:
      - annual_cost
      - annual_holding_cost
      - annual_ordering_cost
      - annual_saving
      - annual_stockout_cost
      - current_annual_cost
      - errors
      - rows_compared
      - warnings
    Job:
      type: object
      properties:
        id:
          type: string
        kind:
          type: string
          enum:
          - policy
          - batch
          - comparison
        name:
          type:
          - string
          - 'null'
          description: A batch's name, or an item's sku.
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          description: A batch with bad rows still succeeds.
        created_at:
          type: string
          format: date-time
          description: When it was accepted.
        started_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When a worker first took it up.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When it ended.
        expires_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When it will be removed.
        result:
          anyOf:
          - $ref: '#/components/schemas/Policy'
          - $ref: '#/components/schemas/Comparison'
          - type: 'null'
        error:
          description: Why it failed.
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
        links:
          type: object
          description: self; cancel while unfinished; results and errors for a batch.
          additionalProperties:
            type: string
        rows_total:
          type: integer
          description: This and the rest are for a batch only.
        rows_solved:
          type: integer
        rows_failed:
          type: integer
          description: Includes the rows that a cancelled batch did not reach.
        columns:
          $ref: '#/components/schemas/Columns'
        warnings:
          type: array
          description: About how the file was read.
          items:
            $ref: '#/components/schemas/Notice'
        summary:
          description: Null until the batch ends.
          anyOf:
          - $ref: '#/components/schemas/Summary'
          - type: 'null'
      required:
      - created_at
      - error
      - expires_at
      - finished_at
      - id
      - kind
      - links
      - name
      - result
      - started_at
      - status
    Curve:
      type: object
      properties:
        parameter:
          type: number
        wilson_ratio:
          type: array
          items:
            type: number
        order_quantity_ratio:
          type: array
          items:
            type: number
        reorder_point_ratio:
          type: array
          items:
            type: number
        cost_ratio:
          type: array
          items:
            type: number
      required:
      - cost_ratio
      - order_quantity_ratio
      - parameter
      - reorder_point_ratio
      - wilson_ratio
    Reading:
      type: object
      properties:
        wilson_ratio:
          type: number
        parameter:
          type: number
        on_curves:
          type: boolean
        order_quantity_ratio:
          type:
          - number
          - 'null'
        reorder_point_ratio:
          type:
          - number
          - 'null'
        cost_ratio:
          type:
          - number
          - 'null'
      required:
      - cost_ratio
      - on_curves
      - order_quantity_ratio
      - parameter
      - reorder_point_ratio
      - wilson_ratio
    Chart:
      type: object
      properties:
        distribution:
          type: string
        stockout_cost:
          type: string
          enum:
          - occasion
          - unit
        definitions:
          type: object
          description: The formula for the scale s, the parameter and each ratio.
          additionalProperties:
            type: string
        wilson_ratio_range:
          type: array
          description: The two ends of the axis.
          items:
            type: number
        curves:
          type: array
          items:
            $ref: '#/components/schemas/Curve'
        reading:
          description: Null unless the two ratios were sent.
          anyOf:
          - $ref: '#/components/schemas/Reading'
          - type: 'null'
      required:
      - curves
      - definitions
      - distribution
      - reading
      - stockout_cost
      - wilson_ratio_range
    RowError:
      type: object
      properties:
        field:
          type: string
        code:
          type: string
          description: Such as required, invalid_type, out_of_range, invalid_choice, conflict or unknown_field.
        message:
          type: string
        value:
          type:
          - string
          - number
          - 'null'
          description: The cell as it was sent.
      required:
      - code
      - field
      - message
      - value
    ResultRow:
      type: object
      properties:
        row:
          type: integer
          description: From 1, counting data rows.
        status:
          type: string
          enum:
          - ok
          - error
        sku:
          type:
          - string
          - 'null'
        location:
          type:
          - string
          - 'null'
        order_quantity:
          type:
          - number
          - 'null'
          description: 'Q: how much to order.'
        reorder_point:
          type:
          - number
          - 'null'
          description: 'r: order when stock on hand and on order, less backorders, falls to this.'
        safety_stock:
          type:
          - number
          - 'null'
          description: r less the mean lead-time demand.
        safety_factor:
          type:
          - number
          - 'null'
          description: The safety stock in deviations; null if demand does not vary.
        annual_cost:
          type:
          - number
          - 'null'
          description: The sum of the next three.
        annual_ordering_cost:
          type:
          - number
          - 'null'
        annual_holding_cost:
          type:
          - number
          - 'null'
        annual_stockout_cost:
          type:
          - number
          - 'null'
        cycle_service_level:
          type:
          - number
          - 'null'
          description: The share of order cycles with no stockout.
        fill_rate:
          type:
          - number
          - 'null'
          description: The share of demand met from stock.
        orders_per_year:
          type:
          - number
          - 'null'
        current_annual_cost:
          type:
          - number
          - 'null'
          description: Only with a current policy. Null if the cost model cannot price it.
        current_fill_rate:
          type:
          - number
          - 'null'
          description: Only with a current policy.
        annual_saving:
          type:
          - number
          - 'null'
          description: current_annual_cost less annual_cost. Negative if the current policy breaks a limit.
        method:
          type:
          - string
          - 'null'
          enum:
          - analytic
          - pattern_search
          - graphical
          - approximation
          - null
          description: The method that was used.
        cost_model:
          type:
          - string
          - 'null'
          enum:
          - classic
          - exact
          - null
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        errors:
          type: array
          items:
            $ref: '#/components/schemas/RowError'
        kept:
          type: object
          description: The kept columns.
          additionalProperties:
            type:
            - string
            - number
            - 'null'
            description: ''
      required:
      - annual_cost
      - annual_holding_cost
      - annual_ordering_cost
      - annual_stockout_cost
      - cost_model
      - cycle_service_level
      - errors
      - fill_rate
      - kept
      - location
      - method
      - order_quantity
      - orders_per_year
      - reorder_point
      - row
      - safety_factor
      - safety_stock
      - sku
      - status
      - warnings
    ResultPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ResultRow'
        next_cursor:
          type:
          - string
          - 'null'
          description: Null on the last page.
      required:
      - items
      - next_cursor
    FailedRow:
      type: object
      properties:
        row:
          type: integer
          description: From 1, counting data rows.
        status:
          type: string
          enum:
          - ok
          - error
        sku:
          type:
          - string
          - 'null'
        location:
          type:
          - string
          - 'null'
        errors:
          type: array
          items:
            $ref: '#/components/schemas/RowError'
        input:
          type: object
          description: The row's cells as they were sent, by header.
          additionalProperties:
            type:
            - string
            - number
            - 'null'
            description: ''
      required:
      - errors
      - input
      - location
      - row
      - sku
      - status
    FailedPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/FailedRow'
        next_cursor:
          type:
          - string
          - 'null'
          description: Null on the last page.
      required:
      - items
      - next_cursor
    JobPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        next_cursor:
          type:
          - string
          - 'null'
          description: Null on the last page.
      required:
      - items
      - next_cursor
    Status:
      type: object
      properties:
        status:
          type: string
          enum:
          - ok
        workers:
          type: integer
          description: Live workers, in the answer about readiness.
      required:
      - status
  responses:
    Problem400:
      description: The body cannot be read.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem401:
      description: The API key is missing or wrong.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem403:
      description: The service has no API keys, and does not allow this Host or Origin.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem404:
      description: There is no such thing, or it is another name's.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem409:
      description: The job is not in a state for this.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem413:
      description: Over a limit on size.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem415:
      description: Not a format that this route reads.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem422:
      description: The input is invalid.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unprocessable Entity
            status: 422
            code: invalid_input
            detail: 'order_cots: Unknown field. Did you mean order_cost?'
            errors:
            - field: order_cots
              code: unknown_field
              message: Unknown field. Did you mean order_cost?
    Problem429:
      description: This name has too many unfinished jobs. See Retry-After.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem503:
      description: Redis is away or full. See Retry-After.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    key:
      type: http
      scheme: bearer
