; The per-user installer. products.py defines SOURCE, TARGET, VERSION, ICON, LONGEST_FOLDER and COMPRESS.
; Settings lie in the workspaces and under %APPDATA%. Nothing here touches either.

; Debian's NSIS can make a 64-bit installer, which Wine runs without its 32-bit half.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor lzma
SetCompress ${COMPRESS}

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh

!define NAME "CAPRI Workbench"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\CAPRIWorkbench"
!define WINDOW_PROGRAM "$INSTDIR\python\pythonw.exe"
!define WINDOW_ARGUMENTS '-X utf8 "$INSTDIR\main.py"'

Name "${NAME}"
OutFile "${TARGET}"
BrandingText "${NAME} ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${KEY}" InstallLocation
AllowSkipFiles off

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "${NAME} is installed for you alone, and needs neither administrator rights nor the internet. An earlier version in this folder is replaced. Your workspaces and settings are kept."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION OpenWindow
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "The program and its shortcuts will be removed. Your workspaces, results and settings are kept."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse code text
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${code}
  Quit
!macroend

; Windows lets nobody write to a library that a program has loaded.
!macro WaitUntilClosed
  FindFirst $1 $2 "$INSTDIR\python\python3*.dll"
  ${DoWhile} $2 != ""
    ClearErrors
    FileOpen $0 "$INSTDIR\python\$2" a
    ${IfNot} ${Errors}
      FileClose $0
      FindNext $1 $2
    ${ElseIfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${NAME} is running. Close it, and let its jobs end." /SD IDCANCEL IDRETRY`
      SetErrorLevel 3
      Quit
    ${EndIf}
  ${Loop}
  FindClose $1
!macroend

; A virus scanner may still be reading the new files.
!macro RenamePatiently from to
  ${For} $0 1 30
    ClearErrors
    Rename "${from}" "${to}"
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    Sleep 1000
  ${Next}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Refuse 2 "${NAME} needs Windows 10 or newer."
  ${EndIf}
FunctionEnd

Function OpenWindow
  SetOutPath "$DOCUMENTS"
  Exec '"${WINDOW_PROGRAM}" ${WINDOW_ARGUMENTS}'
FunctionEnd

Function CheckFolder
  StrLen $0 "$INSTDIR"
  ${If} $0 > ${LONGEST_FOLDER}
    !insertmacro Refuse 4 "The path $INSTDIR is too long. Choose one of at most ${LONGEST_FOLDER} characters."
  ${EndIf}
  ; Our files must not replace anyone else's. The icon is written first and removed last, so it marks a folder as ours.
  ${IfNot} ${FileExists} "$INSTDIR\capri.ico"
    ${If} ${FileExists} "$INSTDIR\python*"
    ${OrIf} ${FileExists} "$INSTDIR\main.py"
    ${OrIf} ${FileExists} "$INSTDIR\capri.exe"
    ${OrIf} ${FileExists} "$INSTDIR\*.bat"
    ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
      !insertmacro Refuse 4 "$INSTDIR holds another program. Choose an empty folder."
    ${EndIf}
  ${EndIf}
  ClearErrors
  CreateDirectory "$INSTDIR\libraries"
  ${If} ${Errors}
    !insertmacro Refuse 4 "You may not write to $INSTDIR. Choose a folder of your own."
  ${EndIf}
FunctionEnd

Section
  Call CheckFolder
  !insertmacro WaitUntilClosed
  SetOutPath "$INSTDIR"
  File "${SOURCE}\capri.ico"

  ; The old version works until the new one is whole, and none of its files is left among the new ones.
  DetailPrint "Unpacking Python and the libraries"
  SetDetailsPrint textonly
  RMDir /r "$INSTDIR\python.new"
  RMDir /r "$INSTDIR\python.old"
  SetOutPath "$INSTDIR\python.new"
  File /r "${SOURCE}\python\*"
  SetOutPath "$INSTDIR"
  !insertmacro WaitUntilClosed
  ${If} ${FileExists} "$INSTDIR\python\*"
    !insertmacro RenamePatiently "$INSTDIR\python" "$INSTDIR\python.old"
  ${EndIf}
  !insertmacro RenamePatiently "$INSTDIR\python.new" "$INSTDIR\python"
  ${If} ${FileExists} "$INSTDIR\python.new\*"
    Rename "$INSTDIR\python.old" "$INSTDIR\python"
    !insertmacro Refuse 3 "Another program holds files in $INSTDIR. Close it, and install again."
  ${EndIf}
  File "${SOURCE}\main.py" "${SOURCE}\capri.exe" "${SOURCE}\start_capri.bat" "${SOURCE}\capri_prompt.bat"
  RMDir /r "$INSTDIR\python.old"
  SetDetailsPrint both

  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "$INSTDIR\capri.ico"
  WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${KEY}" EstimatedSize $0

  ; Shortcuts start in the folder that is current here.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${WINDOW_PROGRAM}" '${WINDOW_ARGUMENTS}' "$INSTDIR\capri.ico"
  CreateShortcut "$DESKTOP\${NAME}.lnk" "${WINDOW_PROGRAM}" '${WINDOW_ARGUMENTS}' "$INSTDIR\capri.ico"
  CreateShortcut "$SMPROGRAMS\CAPRI command prompt.lnk" "$SYSDIR\cmd.exe" '/s /k ""$INSTDIR\capri_prompt.bat""' "$INSTDIR\capri.ico"

  DetailPrint "Checking that the program loads"
  nsExec::ExecToLog '"$INSTDIR\python\python.exe" "$INSTDIR\main.py" --prepare'
  Pop $0
  ${If} $0 != 0
    SetDetailsView show
    MessageBox MB_OK|MB_ICONSTOP "${NAME} is installed, but does not load on this machine ($0). The cause is in $LOCALAPPDATA\CAPRI Workbench\start.log." /SD IDOK
    SetErrorLevel 5
    Abort
  ${EndIf}
SectionEnd

Section Uninstall
  ${IfNot} ${FileExists} "$INSTDIR\capri.ico"
    !insertmacro Refuse 4 "$INSTDIR does not hold ${NAME}."
  ${EndIf}
  !insertmacro WaitUntilClosed
  SetOutPath "$TEMP"
  SetDetailsPrint textonly
  RMDir /r "$INSTDIR\python"
  RMDir /r "$INSTDIR\python.new"
  RMDir /r "$INSTDIR\python.old"
  Delete "$INSTDIR\main.py"
  Delete "$INSTDIR\capri.exe"
  Delete "$INSTDIR\start_capri.bat"
  Delete "$INSTDIR\capri_prompt.bat"
  Delete "$INSTDIR\uninstall.exe"
  Delete "$INSTDIR\capri.ico"
  ; Without /r these go only if they are empty, so a workspace in them stays.
  RMDir "$INSTDIR\libraries"
  RMDir "$INSTDIR"

  ; A later installation in another folder has taken over the shortcuts.
  ReadRegStr $0 HKCU "${KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "$SMPROGRAMS\${NAME}.lnk"
    Delete "$SMPROGRAMS\CAPRI command prompt.lnk"
    Delete "$DESKTOP\${NAME}.lnk"
    DeleteRegKey HKCU "${KEY}"
  ${EndIf}
SectionEnd
