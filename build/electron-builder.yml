appId: app.reflop.workbench
productName: Reflop
extraMetadata:
  main: dist/desktop.js
directories:
  buildResources: build
  output: release

files:
  - dist/**
  - examples/**
  - LICENSE
  # Electron has Node-API 10, so it loads the better-sqlite3 13 in dist/.
  - '!**/node_modules/better-sqlite3-node20/**'
npmRebuild: false

# A worker thread loads its script, its imports and its WebAssembly from real files, and the system
# does the same with the SQLite binary. Workers find the package's root by package.json.
asarUnpack:
  - package.json
  - dist/**
  - examples/**
  - node_modules/**

fileAssociations:
  - ext: reflop
    name: Reflop project
    mimeType: application/x-reflop
    role: Editor

# The default AppImage runtime needs libfuse2, and its launcher always passes --no-sandbox. This one is
# static, and gives the sandbox up only on a system without user namespaces.
toolsets:
  appimage: 1.0.3

linux:
  target: AppImage
  category: Development;Electronics
mac:
  target: dmg
  # Apple silicon starts no unsigned program. An ad hoc signature has no team, so the hardened runtime
  # would refuse Electron's own frameworks.
  identity: '-'
  hardenedRuntime: false
  category: public.app-category.developer-tools
win:
  target: nsis
nsis:
  # Windows registers file types only for an installation that is for all users.
  perMachine: true
  oneClick: false
