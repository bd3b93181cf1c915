# Every hook runs a tool from .venv (`make setup`), so constraints.txt sets its version and nothing is fetched.
default_install_hook_types: [pre-commit, pre-push]
default_stages: [pre-commit]

repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: (\.py|^pyproject\.toml)$
        pass_filenames: false

      # These read the whole project, and are too slow for every commit.
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: (\.py|^pyproject\.toml|^constraints\.txt)$
        pass_filenames: false
        stages: [pre-push]
      - id: migrations
        name: missing migrations
        entry: .venv/bin/pedrisco makemigrations --check --dry-run
        language: system
        types: [python]
        pass_filenames: false
        stages: [pre-push]
      - id: catalogues
        name: translation catalogues
        entry: .venv/bin/python -m scripts.messages check
        language: system
        always_run: true
        pass_filenames: false
        stages: [pre-push]
