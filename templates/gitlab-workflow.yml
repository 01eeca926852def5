# A burn-in of each merge request, by pwlabs.

.pwlabs:
  image: node:24
  services: ["docker:dind"] # with containers
  variables:
    GIT_DEPTH: "0" # burn-in diffs from the merge base
    DOCKER_HOST: tcp://docker:2375 # with containers
    DOCKER_TLS_CERTDIR: "" # with containers
  before_script:
    - apt-get update && apt-get install --yes --no-install-recommends docker.io docker-compose # with containers
    - "{{cd}}"
    - {{install}}

.pwlabs-profile:
  cache:
    key: pwlabs-profile
    paths: ["{{dir}}/.pwlabs/profile.json"]
    unprotect: true # merge requests read what the default branch wrote

# On every push to the base branch: which app code each test runs. With that, a change to the app selects its tests.
burn-in-record:
  extends: [.pwlabs, .pwlabs-profile]
  rules:
    - if: $CI_COMMIT_BRANCH == {{gitlabBranch}}
  cache:
    policy: push
    when: always
  script:
    - {{browsers}}
    - {{pwlabs}} test --record

# The profile is fetched once, since all shards must have the same.
burn-in-profile:
  extends: .pwlabs-profile
  image: node:24
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  cache:
    policy: pull
  script:
    - echo "Passing on the newest profile, if there is one."
  artifacts:
    paths: ["{{dir}}/.pwlabs/profile.json"]
    expire_in: 1 day

# The gate: runs the tests that the change affects, and all tests for a change that cannot be traced.
affected-tests:
  extends: .pwlabs
  needs: [burn-in-profile]
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  parallel: 3
  script:
    - {{browsers}}
    - git fetch origin "+refs/heads/$CI_MERGE_REQUEST_TARGET_BRANCH_NAME:refs/remotes/origin/$CI_MERGE_REQUEST_TARGET_BRANCH_NAME"
    - {{pwlabs}} test --affected --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"
  after_script: # with containers
    - "{{cd}}" # with containers
    - {{pwlabs}} down # with containers

# Repeats and provokes the affected tests, to find the flaky ones.
burn-in:
  extends: .pwlabs
  needs: [burn-in-profile]
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  parallel: 3
  script:
    - {{browsers}}
    - git fetch origin "+refs/heads/$CI_MERGE_REQUEST_TARGET_BRANCH_NAME:refs/remotes/origin/$CI_MERGE_REQUEST_TARGET_BRANCH_NAME"
    - >-
      {{pwlabs}} burn-in --provoke --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"
      --reporter dot,blob --html "blob-report/burn-in-$CI_NODE_INDEX.html"
  after_script: # with containers
    - "{{cd}}" # with containers
    - {{pwlabs}} down # with containers
  artifacts:
    when: always
    paths: ["{{dir}}/blob-report"]
    expire_in: 1 day

# One page and one Slack message for all the shards. Slack needs the variable, and `slack` in the pwlabs config.
burn-in-report:
  extends: .pwlabs
  needs: [burn-in]
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
      when: always
  script:
    - if ls blob-report | grep -q '[.]html$'; then {{pwlabs}} report blob-report --html burn-in.html; fi
    - if [ -n "$SLACK_WEBHOOK_URL" ] && ls blob-report | grep -qE '[.](zip|json)$'; then {{pwlabs}} slack send blob-report; fi
  artifacts:
    when: always
    paths: ["{{dir}}/burn-in.html"]
